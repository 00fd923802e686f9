/* A Gaussian kernel density estimate from a histogram's cells. The bandwidth is Silverman's (1986,
 * equation 3.31). Where values are sparse it grows to the distance of their eighth neighbour, after
 * Breiman, Meisel and Purcell (1977): one fixed width breaks a tail into spikes on a log axis. */
#include "core/error.h"
#include "core/memory.h"
#include "statistics/histogram.h"

#include <gsl/gsl_randist.h>
#include <math.h>

enum {
    NEIGHBOURS = 8,
    /* Bandwidths beyond which a kernel underflows. */
    REACH = 39
};

static const double SILVERMAN_FACTOR = 0.9;
static const double NORMAL_QUARTILE_RANGE = 1.34;

static double silverman_bandwidth(const tr_histogram *histogram) {
    double mean = 0;
    double std = 0;
    tr_histogram_moments(histogram, &mean, &std);
    const double range =
        tr_histogram_quantile(histogram, 0.75) - tr_histogram_quantile(histogram, 0.25);
    const double scale = range > 0 ? fmin(std, range / NORMAL_QUARTILE_RANGE) : std;
    return SILVERMAN_FACTOR * scale * pow((double)tr_histogram_count(histogram), -0.2);
}

static double value_near(const tr_cell *cell, uint64_t rank) {
    while (rank < cell->first) {
        cell--;
    }
    while (rank > cell->last) {
        cell++;
    }
    return tr_cell_value(cell, rank);
}

/* On the nearer side, so that an outlier does not smear the values next to it. */
static double neighbour_distance(const tr_cell *cell, uint64_t samples) {
    const uint64_t rank = cell->first + (cell->last - cell->first) / 2;
    const double value = tr_cell_value(cell, rank);
    const double below =
        rank >= NEIGHBOURS ? value - value_near(cell, rank - NEIGHBOURS) : (double)NAN;
    const double above =
        rank + NEIGHBOURS < samples ? value_near(cell, rank + NEIGHBOURS) - value : (double)NAN;
    return fmax(fmin(below, above), 0);
}

static void add_kernel(const tr_cell *cell, uint64_t samples, double bandwidth, size_t count,
                       const double *y, double *density) {
    const double span = cell->high - cell->low;
    const double centre = cell->low + span / 2;
    const double width = fmax(fmax(bandwidth, span), neighbour_distance(cell, samples));
    const double share = (double)(cell->last - cell->first + 1) / (double)samples;
    for (size_t k = 0; k < count; k++) {
        if (fabs(y[k] - centre) < REACH * width) {
            density[k] += share * gsl_ran_gaussian_pdf(y[k] - centre, width);
        }
    }
}

tr_status tr_histogram_density(const tr_histogram *histogram, size_t count, const double *y,
                               double *density) {
    const double bandwidth = silverman_bandwidth(histogram);
    if (!(bandwidth > 0)) {
        return TR_FAIL(TR_INVALID, "a sample with no spread has no density");
    }
    const size_t cell_count = tr_histogram_cells(histogram, NULL);
    tr_cell *cells = TR_NEW(tr_cell, cell_count);
    if (!cells) {
        return TR_FAIL_MEMORY();
    }
    tr_histogram_cells(histogram, cells);
    for (size_t k = 0; k < count; k++) {
        density[k] = 0;
    }
    for (size_t i = 0; i < cell_count; i++) {
        add_kernel(&cells[i], tr_histogram_count(histogram), bandwidth, count, y, density);
    }
    free(cells);
    return TR_OK;
}
