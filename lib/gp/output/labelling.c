#include "gp/output/labelling.h"

#include <cblas.h>
#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <lapacke.h>
#include <string.h>

enum {
    MAX_TURNS = 8,
    SPARE_RUNS = 4, /* beyond a plane's, before a gap means anything */
    /* The cost of the planes grows with the square of the inputs, and past this they seldom fit. */
    MOST_INPUTS = 60
};

/* Regimes are tried if two planes' error is under so many times the single surface's. A gap in the
 * values is a sign by itself, so its regimes may be more curved. */
static const double GAP_SCREEN = 1.5;
static const double OVERLAP_SCREEN = 0.7;
/* Planes may be branches if so many of the runs lie on the higher one, or on the lower one. */
static const double BRANCH_SHARE = 0.85;
/* An outlier has this share of the squared errors, and an error of so many spreads. */
static const double OUTLIER_SHARE = 0.3;
static const double OUTLIER_ERROR = 0.2;
/* A gap counts if it is this share of the range, or has a threshold in it and is so many times the
 * mean gap. */
static const double WIDE_GAP = 0.15;
static const double THRESHOLD_GAP = 2;
/* In spreads: the rounding that a branch can take for a small error. */
static const double COARSEST_STEP = 0.3;
/* In deviations of the values: the error below which a plane gains nothing more. */
static const double LEAST_ERROR = 1e-3;
/* Makes a plane through too few runs the flattest one. */
static const double RIDGE = 1e-6;

/* Two planes through the runs, in one space and under one warp. */
typedef struct {
    size_t count, terms;
    double *design; /* terms x count: the coordinates, and a row of ones */
    double *z;
    double *selected, *normal, *plane; /* terms x count, terms x terms, terms */
    double *residuals[2];
    double errors[2], runs[2];
    double *labels;
} planes;

/* The best labelling so far, and its error over the single surface's. */
typedef struct {
    double ratio;
    double *labels;
    double greatest; /* the share of the runs whose own plane is the higher one */
} suggestion;

static void fit_plane(planes *p, size_t side) {
    const int count = (int)p->count;
    const int terms = (int)p->terms;
    double *residuals = p->residuals[side];
    p->runs[side] = 0;
    for (size_t k = 0; k < p->count; k++) {
        const double weight = p->labels[k] == (double)side;
        for (size_t term = 0; term < p->terms; term++) {
            p->selected[term * p->count + k] = weight * p->design[term * p->count + k];
        }
        p->runs[side] += weight;
    }
    cblas_dsyrk(CblasColMajor, CblasLower, CblasTrans, terms, count, 1, p->selected, count, 0,
                p->normal, terms);
    cblas_dgemv(CblasColMajor, CblasTrans, count, terms, 1, p->selected, count, p->z, 1, 0,
                p->plane, 1);
    for (size_t term = 0; term < p->terms; term++) {
        p->normal[term * (p->terms + 1)] += RIDGE * (term + 1 < p->terms ? 1 : RIDGE);
    }
    if (LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'L', terms, 1, p->normal, terms, p->plane, terms) !=
        0) {
        memset(p->plane, 0, p->terms * sizeof *p->plane);
    }
    memcpy(residuals, p->z, p->count * sizeof *residuals);
    cblas_dgemv(CblasColMajor, CblasNoTrans, count, terms, -1, p->design, count, p->plane, 1, 1,
                residuals, 1);
    double squares = 0;
    for (size_t k = 0; k < p->count; k++) {
        squares += p->labels[k] == (double)side ? residuals[k] * residuals[k] : 0;
    }
    const double spare = p->runs[side] - terms;
    p->errors[side] = spare > 1 ? fmax(LEAST_ERROR, sqrt(squares / spare)) : 1;
}

/* The geometric mean of the runs' errors, where those that fix the planes count as not predicted.
 */
static double fit_planes(planes *p) {
    double sum = 0;
    for (size_t side = 0; side < 2; side++) {
        fit_plane(p, side);
        sum += fmax(0, p->runs[side] - (double)p->terms) * log(p->errors[side]);
    }
    return p->runs[0] > 0 && p->runs[1] > 0 ? exp(sum / (double)p->count) : (double)INFINITY;
}

/* Under Student's distribution with 4 degrees of freedom. */
static double run_cost(const planes *p, size_t side, size_t k) {
    const double error = p->residuals[side][k] / p->errors[side];
    const double base = 1 + error * error / 4;
    return p->errors[side] * base * base * sqrt(base);
}

static void consider(const planes *p, double ratio, suggestion *best) {
    if (ratio < best->ratio) {
        best->ratio = ratio;
        memcpy(best->labels, p->labels, p->count * sizeof *p->labels);
        best->greatest = 0;
        for (size_t k = 0; k < p->count; k++) {
            best->greatest += (p->residuals[1][k] < p->residuals[0][k]) == (p->labels[k] > 0)
                                  ? 1 / (double)p->count
                                  : 0;
        }
    }
}

/* Moves each run to the plane that is likelier to have given it and fits again, until none moves:
 * clusterwise linear regression. */
static void cluster(planes *p, double single_error, suggestion *best) {
    if (p->count < 3 * p->terms) {
        return;
    }
    double error = fit_planes(p);
    bool moved = true;
    for (size_t turn = 0; turn < MAX_TURNS && moved && isfinite(error); turn++) {
        moved = false;
        for (size_t k = 0; k < p->count; k++) {
            const double label = run_cost(p, 1, k) < run_cost(p, 0, k);
            moved |= label != p->labels[k];
            p->labels[k] = label;
        }
        error = moved ? fit_planes(p) : error;
    }
    consider(p, error / single_error, best);
}

static void label_above(planes *p, const double *values, double cut) {
    for (size_t k = 0; k < p->count; k++) {
        p->labels[k] = values[k] > cut;
    }
}

/* cuts: the lower ends of the widest gap, and of the widest with a threshold; NaN if they don't
 * count. */
static void find_gaps(const planes *p, double lowest, double highest, double cuts[2]) {
    double *sorted = memcpy(p->residuals[0], p->z, p->count * sizeof *p->z);
    gsl_sort(sorted, 1, p->count);
    const double range = sorted[p->count - 1] - sorted[0];
    double widths[2] = {WIDE_GAP * range, THRESHOLD_GAP * range / (double)p->count};
    cuts[0] = cuts[1] = NAN;
    for (size_t k = 1; k < p->count; k++) {
        const bool has_threshold = sorted[k] >= lowest && sorted[k - 1] <= highest;
        for (size_t kind = 0; kind < (has_threshold ? 2U : 1U); kind++) {
            if (sorted[k] - sorted[k - 1] > widths[kind]) {
                widths[kind] = sorted[k] - sorted[k - 1];
                cuts[kind] = sorted[k - 1];
            }
        }
    }
}

/* Starts from the gaps, from the runs that lie above or below a single plane, and from those at one
 * end of its slope. */
static void search(planes *p, const double cuts[2], double single_error, suggestion *by_gap,
                   suggestion *by_overlap) {
    for (size_t kind = 0; kind < 2; kind++) {
        if (!isnan(cuts[kind]) && (kind == 0 || cuts[1] != cuts[0])) {
            label_above(p, p->z, cuts[kind]);
            consider(p, fit_planes(p) / single_error, by_gap);
            cluster(p, single_error, by_overlap);
        }
    }
    for (int deviations = -1; deviations <= 1; deviations++) {
        memset(p->labels, 0, p->count * sizeof *p->labels);
        fit_plane(p, 0);
        label_above(p, p->residuals[0], deviations * p->errors[0]);
        cluster(p, single_error, by_overlap);
    }
    for (int deviations = -1; deviations <= 1; deviations++) {
        memset(p->labels, 0, p->count * sizeof *p->labels);
        fit_plane(p, 0);
        cblas_daxpy((int)p->count, -1, p->z, 1, p->residuals[0], 1);
        label_above(p, p->residuals[0], deviations * gsl_stats_sd(p->residuals[0], 1, p->count));
        cluster(p, single_error, by_overlap);
    }
}

static void append(size_t runs, const double *labels, tr_gp_joining joining,
                   tr_labellings *suggested) {
    for (size_t s = 0; s < suggested->count; s++) {
        size_t same = 0;
        for (size_t k = 0; k < runs; k++) {
            same += labels[k] == suggested->each[s].labels[k] ? 1 : 0;
        }
        if (suggested->each[s].joining == joining && (same == 0 || same == runs)) {
            return;
        }
    }
    double *copy =
        memcpy(suggested->storage + suggested->count * runs, labels, runs * sizeof *labels);
    suggested->each[suggested->count++] = (tr_labelling){joining, copy};
}

/* Whether a value is already beyond thresholds that most runs fall short of. */
static bool is_past_thresholds(const tr_gp_runs *runs, double y, bool above) {
    const tr_responses *r = &runs->responses;
    const double side = above ? 1 : -1;
    const double farthest = side * (above ? r->highest_threshold : r->lowest_threshold);
    size_t short_of = 0;
    for (size_t k = 0; k < r->count; k++) {
        short_of += side * r->y[k] < farthest ? 1 : 0;
    }
    return side * y > farthest && 2 * short_of > r->count;
}

/* The first runs of another failure mode overshoot what all the others predict. Runs that were
 * predicted to fail may do so too, as near a pole of the response, but that is of no account. */
static tr_status suggest_outliers(planes *p, const tr_gp_runs *runs, const tr_surface *single,
                                  tr_labellings *suggested) {
    double *workspace = TR_NEW(double, tr_surface_forecast_size(single, p->count));
    if (workspace == NULL) {
        return TR_FAIL_MEMORY();
    }
    double *errors = p->residuals[0];
    tr_surface_left_out(single, runs, workspace, (tr_left_out){errors, p->residuals[1]});
    free(workspace);
    for (size_t k = 0; k < p->count; k++) {
        errors[k] = tr_warp_apply(&single->warp, runs->responses.y[k]) - errors[k];
    }
    const size_t at = cblas_idamax((int)p->count, errors, 1);
    const double worst = errors[at];
    const double z = tr_warp_apply(&single->warp, runs->responses.y[at]);
    if (fabs(worst) > OUTLIER_ERROR * single->spread &&
        !is_past_thresholds(runs, tr_warp_invert(&single->warp, z - worst), worst > 0) &&
        worst * worst > OUTLIER_SHARE * cblas_ddot((int)p->count, errors, 1, errors, 1)) {
        for (size_t k = 0; k < p->count; k++) {
            p->labels[k] = errors[k] / worst > 0.5;
        }
        append(p->count, p->labels, worst > 0 ? TR_GP_GREATEST : TR_GP_LEAST, suggested);
    }
    return TR_OK;
}

static void suggest_clamps(planes *p, const double *y, const tr_steps *steps,
                           tr_labellings *suggested) {
    if (isfinite(steps->lowest)) {
        label_above(p, y, steps->lowest);
        append(p->count, p->labels, TR_GP_BY_BOUNDARY, suggested);
    }
    if (isfinite(steps->highest)) {
        label_above(p, y, nextafter(steps->highest, -INFINITY));
        append(p->count, p->labels, TR_GP_BY_BOUNDARY, suggested);
    }
}

static void search_scales(planes *p, const tr_atlas *atlas, const tr_gp_runs *runs,
                          const tr_surface *single, suggestion *by_gap, suggestion *by_overlap) {
    const tr_responses *r = &runs->responses;
    tr_gp_warp warps[] = {
        {0}, tr_warp_logarithm(r->count, r->y, r->lowest_threshold, r->highest_threshold)};
    for (size_t w = 0; w < (warps[1].width > 0 ? 2U : 1U); w++) {
        tr_warp_standardise(&warps[w], &(tr_observations){.count = r->count}, r->y, p->z);
        const double single_error = fmin(1, tr_surface_error(single, &warps[w]));
        double cuts[2];
        find_gaps(p, tr_warp_apply(&warps[w], r->lowest_threshold),
                  tr_warp_apply(&warps[w], r->highest_threshold), cuts);
        for (size_t space = 0; space < atlas->count && single_error > LEAST_ERROR; space++) {
            tr_coordinates_map(&atlas->spaces[space], r->count, runs->u, p->design);
            search(p, cuts, single_error, by_gap, by_overlap);
        }
    }
}

bool tr_labellings_may_branch(const tr_surface *single) {
    const tr_steps *steps = &single->steps;
    const double middle = tr_surface_value(single, 0);
    const double step = tr_warp_apply(&single->warp, tr_steps_edge(steps, middle, true)) -
                        tr_warp_apply(&single->warp, tr_steps_edge(steps, middle, false));
    return isinf(steps->lowest) && isinf(steps->highest) && step < COARSEST_STEP * single->spread;
}

tr_status tr_labellings_suggest(const tr_atlas *atlas, const tr_gp_runs *runs,
                                const tr_surface *single, tr_labellings *suggested) {
    const size_t n = runs->responses.count;
    planes p = {.count = n, .terms = tr_smaller(runs->inputs, MOST_INPUTS) + 1};
    *suggested =
        (tr_labellings){.storage = TR_NEW(double, n *(TR_MOST_LABELLINGS + 2 * p.terms + 6) +
                                                      p.terms * (p.terms + 1))};
    if (suggested->storage == NULL) {
        return TR_FAIL_MEMORY();
    }
    double *rest = suggested->storage + TR_MOST_LABELLINGS * n;
    p.design = tr_carve(&rest, p.terms * n);
    p.selected = tr_carve(&rest, p.terms * n);
    p.z = tr_carve(&rest, n);
    p.residuals[0] = tr_carve(&rest, n);
    p.residuals[1] = tr_carve(&rest, n);
    p.labels = tr_carve(&rest, n);
    suggestion by_gap = {GAP_SCREEN, tr_carve(&rest, n), 0};
    suggestion by_overlap = {OVERLAP_SCREEN, tr_carve(&rest, n), 0};
    p.plane = tr_carve(&rest, p.terms);
    p.normal = rest;
    for (size_t k = 0; k < n; k++) {
        p.design[(p.terms - 1) * n + k] = 1;
    }

    suggest_clamps(&p, runs->responses.y, &single->steps, suggested);
    if (n < runs->inputs + SPARE_RUNS) {
        return TR_OK;
    }
    const bool may_branch = tr_labellings_may_branch(single);
    const tr_status status = may_branch ? suggest_outliers(&p, runs, single, suggested) : TR_OK;
    if (runs->inputs <= MOST_INPUTS) {
        search_scales(&p, atlas, runs, single, &by_gap, &by_overlap);
    }
    if (by_overlap.ratio < OVERLAP_SCREEN && may_branch &&
        fabs(by_overlap.greatest - 0.5) > BRANCH_SHARE - 0.5) {
        append(n, by_overlap.labels, by_overlap.greatest > 0.5 ? TR_GP_GREATEST : TR_GP_LEAST,
               suggested);
    }
    if (by_gap.ratio < GAP_SCREEN) {
        const bool few_above = 2 * cblas_dasum((int)n, by_gap.labels, 1) < (double)n;
        if (may_branch) {
            append(n, by_gap.labels, few_above ? TR_GP_GREATEST : TR_GP_LEAST, suggested);
        }
        append(n, by_gap.labels, TR_GP_BY_BOUNDARY, suggested);
    }
    if (by_overlap.ratio < fmin(OVERLAP_SCREEN, by_gap.ratio)) {
        append(n, by_overlap.labels, TR_GP_BY_BOUNDARY, suggested);
    }
    return status;
}

/* Splits the runs' unit vectors along their first principal axis, by power iteration. */
tr_status tr_labellings_add_by_direction(const tr_gp_runs *runs, const tr_surface *branch,
                                         tr_gp_joining joining, tr_labellings *suggested) {
    const size_t n = runs->responses.count;
    const int count = (int)n;
    const int inputs = (int)runs->inputs;
    if (n < runs->inputs + SPARE_RUNS ||
        tr_surface_error(branch, &branch->warp) < OUTLIER_ERROR * branch->spread) {
        return TR_OK;
    }
    double *units = TR_NEW(double, n *(runs->inputs + 1) + runs->inputs);
    if (units == NULL) {
        return TR_FAIL_MEMORY();
    }
    double *scores = units + n * runs->inputs;
    double *axis = scores + n;
    memcpy(units, runs->u, n * runs->inputs * sizeof *units);
    for (size_t k = 0; k < n; k++) {
        cblas_dscal(inputs, 1 / fmax(1, cblas_dnrm2(inputs, units + k, count)), units + k, count);
        scores[k] = (double)k;
    }
    for (double *row = units; row < scores; row += n) {
        const double mean = gsl_stats_mean(row, 1, n);
        for (size_t k = 0; k < n; k++) {
            row[k] -= mean;
        }
    }
    for (size_t turn = 0; turn < MAX_TURNS; turn++) {
        cblas_dgemv(CblasColMajor, CblasTrans, count, inputs, 1, units, count, scores, 1, 0, axis,
                    1);
        cblas_dgemv(CblasColMajor, CblasNoTrans, count, inputs, 1, units, count, axis, 1, 0, scores,
                    1);
    }
    for (size_t k = 0; k < n; k++) {
        scores[k] = scores[k] > 0;
    }
    append(n, scores, joining, suggested);
    free(units);
    return TR_OK;
}
