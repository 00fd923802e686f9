#include "importance/regions.h"

#include "core/dot.h"
#include "core/scratch.h"
#include "probability/normal.h"

#include <math.h>
#include <string.h>
#include <tailrank/estimate.h>

enum {
    POWER_STEPS = 20,
    MOST_EM_STEPS = 60
};

/* A region this flat is one plane. Without this test, the chains of a subset simulation among many
 * variables would pass for regions. */
static const double FLAT = 0.985;
static const double BENT = 0.9;
/* Nearer centres belong to one curved region: two unit normal densities merge at a distance of 2.
 */
static const double LEAST_SEPARATION = 2.5;
/* Smaller regions are left to their neighbours, whose centres they hardly move. */
static const double LEAST_SHARE = 0.01;
static const double FEWEST_POINTS = 2.5;
static const double SETTLED_LIKELIHOOD = 1e-4;

/* Each region's log density at a point, but for a term that all share. */
typedef struct {
    const tr_regions *regions;
    size_t dimension;
    double offsets[TR_MAX_REGIONS];
} mixture;

static mixture mixture_from(const tr_regions *regions, size_t dimension) {
    mixture made = {.regions = regions, .dimension = dimension};
    for (size_t r = 0; r < regions->count; r++) {
        const double *centre = regions->centres + r * dimension;
        made.offsets[r] = log(regions->shares[r]) - tr_dot(dimension, centre, centre) / 2;
    }
    return made;
}

/* Returns the region with the largest. */
static size_t log_densities(const mixture *density, const double *point, double *logs) {
    const size_t n = density->dimension;
    size_t best = 0;
    for (size_t r = 0; r < density->regions->count; r++) {
        logs[r] = density->offsets[r] + tr_dot(n, density->regions->centres + r * n, point);
        best = logs[r] > logs[best] ? r : best;
    }
    return best;
}

size_t tr_regions_assign(const tr_regions *regions, size_t dimension, const double *point) {
    const mixture density = mixture_from(regions, dimension);
    double logs[TR_MAX_REGIONS] = {0};
    return log_densities(&density, point, logs);
}

/* How far out a region's centre lies, over that of a half-space of the same probability, which no
 * other shape exceeds: 1 for a plane, 0.75 for two at right angles, and 0 for a sphere. */
static double flatness(const tr_failure_sample *sample, const tr_regions *regions, size_t region) {
    const double *centre = regions->centres + region * sample->dimension;
    const double pf = sample->pf * regions->shares[region];
    return sqrt(tr_dot(sample->dimension, centre, centre)) * pf /
           exp(tr_normal_log_pdf(tr_reliability_index(pf)));
}

/* The points of a convex region scatter no more than all points do. */
bool tr_regions_is_scattered(const tr_failure_sample *sample, const tr_regions *regions,
                             size_t region) {
    const size_t n = sample->dimension;
    const double *centre = regions->centres + region * n;
    const mixture density = mixture_from(regions, n);
    double squares = 0;
    double total = 0;
    for (size_t k = 0; k < sample->count; k++) {
        const double *point = sample->points + k * n;
        double logs[TR_MAX_REGIONS] = {0};
        if (log_densities(&density, point, logs) == region) {
            squares += sample->weights[k] * tr_dot(n, point, point);
            total += sample->weights[k];
        }
    }
    const double offset = tr_dot(n, centre, centre);
    const double extra_variance = squares / total - offset - (double)n;
    return flatness(sample, regions, region) < BENT && extra_variance > fmax(1, offset / 2);
}

/* One step of EM. Returns the mean log likelihood before it. sums: room for the centres. */
static double improve(const tr_failure_sample *sample, tr_regions *regions, double *sums) {
    const size_t n = sample->dimension;
    const mixture density = mixture_from(regions, n);
    double shares[TR_MAX_REGIONS] = {0};
    double likelihood = 0;
    memset(sums, 0, regions->count * n * sizeof *sums);
    for (size_t k = 0; k < sample->count; k++) {
        const double *point = sample->points + k * n;
        double parts[TR_MAX_REGIONS] = {0};
        const double largest = parts[log_densities(&density, point, parts)];
        double total = 0;
        for (size_t r = 0; r < regions->count; r++) {
            total += parts[r] = exp(parts[r] - largest);
        }
        likelihood += sample->weights[k] * (largest + log(total));
        for (size_t r = 0; r < regions->count; r++) {
            const double weight = sample->weights[k] * parts[r] / total;
            shares[r] += weight;
            for (size_t i = 0; i < n; i++) {
                sums[r * n + i] += weight * point[i];
            }
        }
    }
    for (size_t r = 0; r < regions->count; r++) {
        regions->shares[r] = shares[r];
        for (size_t i = 0; i < n && shares[r] > 0; i++) {
            regions->centres[r * n + i] = sums[r * n + i] / shares[r];
        }
    }
    return likelihood;
}

static double fit(const tr_failure_sample *sample, tr_regions *regions, double *sums) {
    double likelihood = -INFINITY;
    for (size_t step = 0; step < MOST_EM_STEPS; step++) {
        const double before = likelihood;
        likelihood = improve(sample, regions, sums);
        if (likelihood - before < SETTLED_LIKELIHOOD) {
            break;
        }
    }
    return likelihood;
}

/* The direction in which a region scatters most, by power iteration; returns the variance there. */
static double widest_direction(const tr_failure_sample *sample, const tr_regions *regions,
                               size_t region, double *weights, double *direction, double *next) {
    const size_t n = sample->dimension;
    const mixture density = mixture_from(regions, n);
    const double *centre = regions->centres + region * n;
    for (size_t k = 0; k < sample->count; k++) {
        double logs[TR_MAX_REGIONS] = {0};
        const bool inside = log_densities(&density, sample->points + k * n, logs) == region;
        weights[k] = inside ? sample->weights[k] / regions->shares[region] : 0;
    }
    for (size_t i = 0; i < n; i++) {
        direction[i] = sin((double)i + 1); /* along no axis or diagonal */
    }
    double variance = 0;
    for (size_t step = 0; step < POWER_STEPS; step++) {
        const double middle = tr_dot(n, centre, direction);
        memset(next, 0, n * sizeof *next);
        for (size_t k = 0; k < sample->count; k++) {
            const double *point = sample->points + k * n;
            const double pull = weights[k] * (tr_dot(n, point, direction) - middle);
            for (size_t i = 0; i < n; i++) {
                next[i] += pull * (point[i] - centre[i]);
            }
        }
        variance = sqrt(tr_dot(n, next, next));
        for (size_t i = 0; i < n && variance > 0; i++) {
            direction[i] = next[i] / variance;
        }
    }
    return variance;
}

static bool are_distinct(const tr_failure_sample *sample, const tr_regions *regions) {
    const size_t n = sample->dimension;
    for (size_t r = 0; r < regions->count; r++) {
        if (regions->shares[r] < fmax(LEAST_SHARE, FEWEST_POINTS / sample->effective_count)) {
            return false;
        }
        for (size_t other = 0; other < r; other++) {
            double square = 0;
            for (size_t i = 0; i < n; i++) {
                const double gap = regions->centres[r * n + i] - regions->centres[other * n + i];
                square += gap * gap;
            }
            if (square < LEAST_SEPARATION * LEAST_SEPARATION) {
                return false;
            }
        }
    }
    return true;
}

static void copy_regions(size_t dimension, const tr_regions *from, tr_regions *to) {
    to->count = from->count;
    memcpy(to->shares, from->shares, sizeof to->shares);
    memcpy(to->centres, from->centres, from->count * dimension * sizeof *to->centres);
}

/* Splits a region if that raises the likelihood by more than chance would. */
static bool split(const tr_failure_sample *sample, size_t region, tr_regions *regions,
                  double *likelihood, double *rest) {
    const size_t n = sample->dimension;
    double *weights = tr_carve(&rest, sample->count);
    double *direction = tr_carve(&rest, n);
    tr_regions trial = {.centres = tr_carve(&rest, TR_MAX_REGIONS * n)};
    const double variance = widest_direction(sample, regions, region, weights, direction, rest);
    if (variance <= 1) {
        return false;
    }
    copy_regions(n, regions, &trial);
    const size_t added = trial.count++;
    trial.shares[added] = trial.shares[region] /= 2;
    for (size_t i = 0; i < n; i++) {
        const double offset = sqrt(variance) * direction[i];
        trial.centres[added * n + i] = trial.centres[region * n + i] + offset;
        trial.centres[region * n + i] -= offset;
    }
    const double better = fit(sample, &trial, rest);
    const double by_chance = (double)n + log(sample->effective_count);
    if ((better - *likelihood) * sample->effective_count <= by_chance ||
        !are_distinct(sample, &trial)) {
        return false;
    }
    copy_regions(n, &trial, regions);
    *likelihood = better;
    return true;
}

tr_status tr_regions_find(const tr_failure_sample *sample, tr_regions *regions) {
    const size_t n = sample->dimension;
    double *scratch = TR_NEW(double, sample->count + (2 * TR_MAX_REGIONS + 1) * n);
    if (scratch == NULL) {
        return TR_FAIL_MEMORY();
    }
    regions->count = 1;
    regions->shares[0] = 1;
    memset(regions->centres, 0, n * sizeof *regions->centres);
    double likelihood = fit(sample, regions, scratch);
    for (size_t r = 0; r < regions->count && regions->count < TR_MAX_REGIONS;) {
        const bool divided =
            flatness(sample, regions, r) < FLAT && split(sample, r, regions, &likelihood, scratch);
        r = divided ? 0 : r + 1;
    }
    free(scratch);
    return TR_OK;
}
