#include "analysis/sizing/coverage.h"

#include "analysis/adaptive/kept_run.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

/* The designs span about this much of each axis of the shared space. */
static const double RANGE = 4;
/* So many runs, evenly spread, cover the range of one parameter, or of several together. */
static const double COVERING_RUNS = 10;
/* For each parameter. */
static const double NEAR = 0.15;

void coverage_update(run_coverage *coverage, const GPtrArray *runs) {
    const size_t dimension = shared_space_dimension(coverage->space);
    coverage->unseen = NULL;
    coverage->run_count = 0;
    coverage->points = g_realloc_n(coverage->points, runs->len, dimension * sizeof(double));
    for (size_t r = 0; r < runs->len && !shared_space_is_plain(coverage->space); r++) {
        const known_run *run = &((const kept_run *)runs->pdata[r])->run;
        double *point = coverage->points + coverage->run_count * dimension;
        shared_space_to_standard(coverage->space, 1, run->x, point);
        coverage->run_count += isnan(point[0]) ? 0 : 1;
    }
}

void coverage_clear(run_coverage *coverage) {
    g_clear_pointer(&coverage->points, g_free);
}

/* Adds each run's squared distance from a design's usual values to `squares`. Returns the largest,
 * over the axes, of the distance of the run of that rank, from 0. */
static double measure(const run_coverage *coverage, const study_spec *design, size_t rank,
                      double *squares) {
    const size_t dimension = shared_space_dimension(coverage->space);
    g_autofree double *distances = g_new(double, coverage->run_count);
    double largest = 0;
    for (size_t a = 0; a < dimension; a++) {
        double low = 0;
        double high = 0;
        if (!shared_space_extent(coverage->space, design, a, &low, &high)) {
            continue;
        }
        for (size_t r = 0; r < coverage->run_count; r++) {
            const double u = coverage->points[r * dimension + a];
            distances[r] = fmax(0, fmax(low - u, u - high));
            squares[r] += distances[r] * distances[r];
        }
        largest = fmax(largest, rank < coverage->run_count
                                    ? gsl_stats_select(distances, 1, coverage->run_count, rank)
                                    : (double)INFINITY);
    }
    return largest;
}

double coverage_gap(const run_coverage *coverage, const study_spec *design, size_t runs) {
    if (shared_space_is_plain(coverage->space)) {
        return 0;
    }
    g_autofree double *squares = g_new0(double, coverage->run_count + 1);
    const double along_axes = measure(coverage, design, runs - 1, squares);
    double least = INFINITY;
    for (size_t r = 0; r < coverage->run_count; r++) {
        least = fmin(least, squares[r]);
    }
    const double parameters = (double)design->sizing.count;
    return fmax(along_axes * COVERING_RUNS,
                sqrt(least / parameters) * pow(COVERING_RUNS, 1 / parameters)) /
           (RANGE / 2);
}

size_t coverage_count_near(const run_coverage *coverage, const study_spec *design) {
    if (shared_space_is_plain(coverage->space)) {
        return SIZE_MAX;
    }
    g_autofree double *squares = g_new0(double, coverage->run_count + 1);
    measure(coverage, design, 0, squares);
    size_t count = 0;
    for (size_t r = 0; r < coverage->run_count; r++) {
        count += sqrt(squares[r]) <= NEAR * (double)design->sizing.count;
    }
    return count;
}

void coverage_redirect(run_coverage *coverage, size_t count, double *u) {
    if (coverage->unseen && count > 0) {
        shared_space_move_to(coverage->space, coverage->unseen, count, u);
        coverage->unseen = NULL;
        coverage->sent++;
    }
}
