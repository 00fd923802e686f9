/* Subset simulation: Au and Beck (2001). Independent passes are averaged until the CoV is met. */
#include "reliability/sampling.h"

#include <gsl/gsl_cdf.h>
#include <math.h>
#include <tailrank/monte_carlo.h>

#include "core/error.h"
#include "core/memory.h"
#include "reliability/probes.h"
#include "reliability/subset_level.h"
#include "reliability/subset_regions.h"

enum {
    SCATTERED_PROBES = 16,
    LOST_IN_A_ROW = 5
};

static const double FURTHER_OUT = 1.01;
/* A pass that gets this far without a failure ends there. */
static const double LEAST_PROBABILITY = 1e-20;
/* Beyond this CoV, the last level descends from so few points that pf is a magnitude at best. */
static const double WORST_COV = 1;

typedef struct {
    double pf;
    double variance;             /* relative; of `reached` where no point failed */
    double reached;              /* an upper bound on pf, but for that variance */
    double lost;                 /* the probability of a run without a result */
    double probability, earlier; /* of the last level, and the variances of those before it */
    size_t levels;
    bool cut_short;
} pass;

typedef struct {
    double passes, sum, squares, variances, lost;
    bool nested;              /* some pass needed more than its first level */
    tr_tally tally;           /* of the first levels, which are plain Monte Carlo */
    tr_missed_regions missed; /* which the sums leave out */
} totals;

/* Where the variance is a sum over levels, their product's is larger. */
static double variance_at(const tr_level *level, double earlier, double bound) {
    const double by_chains = expm1(earlier + log1p(tr_level_chain_variance(level, bound)));
    return fmax(by_chains, tr_level_root_variance(level, bound));
}

static void end_pass(const tr_level *level, pass *result) {
    const double probability = result->probability;
    const double earlier = result->earlier;
    const size_t failures = tr_level_count(level, 0);
    result->pf = probability * (double)failures / (double)level->size;
    result->variance = failures > 0 ? variance_at(level, earlier, 0) : expm1(earlier);
    /* Each chain counts as one trial. */
    result->reached =
        probability * tr_tally_estimate(&(tr_tally){.samples = level->chains}).pf_high;
}

static tr_status run_pass(tr_level *level, tr_stream stream, const tr_sampling_options *options,
                          tr_tally *tally, pass *result) {
    const tr_limit_state *limit = &level->limit;
    uint64_t lost_before = limit->failed_runs;
    tr_status status = tr_level_start(level, stream);
    tally->samples += level->size;
    tally->failures += tr_level_count(level, 0);
    tally->failed_runs += limit->failed_runs - lost_before;

    *result = (pass){0};
    double probability = 1;
    double earlier = 0;
    while (status == TR_OK) {
        result->levels++;
        result->lost +=
            probability * (double)(limit->failed_runs - lost_before) / (double)level->size;
        lost_before = limit->failed_runs;
        const double bound = tr_level_next_bound(level);
        const size_t seeds = tr_level_count(level, bound);
        if (!(bound > 0) || (probability < LEAST_PROBABILITY && tr_level_count(level, 0) == 0)) {
            break;
        }
        if (!tr_limit_state_affords(limit, level->size - seeds)) {
            result->cut_short = true;
            break;
        }
        probability *= (double)seeds / (double)level->size;
        earlier += log1p(tr_level_chain_variance(level, bound));
        status = tr_level_advance(level, bound, tr_stream_branch(stream, result->levels));
        if (status == TR_OK) {
            status = tr_progress_report(options->progress, (double)limit->runs,
                                        (double)(limit->runs + level->size));
        }
    }
    result->probability = probability;
    result->earlier = earlier;
    end_pass(level, result);
    return status;
}

/* The estimate is near lognormal. Its variance rests on about 1 / cov^2 families of points, so the
 * quantile is Student's. */
static double interval_factor(double cov) {
    const double least_freedom = 3;
    const double normal_freedom = 1000;
    const double freedom = fmin(fmax(1 / (cov * cov), least_freedom), normal_freedom);
    return exp(gsl_cdf_tdist_Qinv(0.025, freedom) * sqrt(log1p(cov * cov)));
}

static tr_estimate bound_from(const tr_level *level, const pass *only,
                              const tr_missed_regions *missed) {
    tr_estimate estimate = tr_limit_state_estimate(
        &level->limit, only->cut_short ? TR_VERDICT_UNCONVERGED : TR_VERDICT_NO_FAILURES);
    estimate.pf = only->cut_short ? (double)NAN : 0;
    estimate.pf_low = 0;
    estimate.pf_high = fmin((only->reached + only->lost) * interval_factor(sqrt(only->variance)) +
                                missed->lost + TR_Z_95 * sqrt(missed->variance),
                            1);
    return estimate;
}

static tr_estimate average(const tr_level *level, const pass *latest, const totals *all) {
    const double between = all->passes > 1 ? (all->squares - all->sum * all->sum / all->passes) *
                                                 all->passes / (all->passes - 1)
                                           : 0;
    const double sum = all->sum + all->passes * all->missed.pf;
    const double cov =
        sqrt(fmax(all->variances, between) + all->passes * all->passes * all->missed.variance) /
        sum;
    const double unknown =
        all->lost / all->passes + all->missed.lost + (all->sum > 0 ? 0 : latest->reached);
    const double factor = interval_factor(cov);
    tr_estimate estimate = tr_limit_state_estimate(
        &level->limit, cov > WORST_COV ? TR_VERDICT_FEW_FAILURES : TR_VERDICT_OK);
    estimate.pf = sum / all->passes;
    estimate.beta = tr_reliability_index(estimate.pf);
    estimate.cov = cov;
    estimate.pf_low = estimate.pf / factor;
    estimate.pf_high = fmin((estimate.pf + unknown) * factor, 1);
    return estimate;
}

static tr_estimate add_pass(const tr_level *level, const pass *latest, totals *all) {
    all->passes++;
    all->sum += latest->pf;
    all->squares += latest->pf * latest->pf;
    all->variances += latest->pf * latest->pf * latest->variance;
    all->lost += latest->lost;
    all->nested = all->nested || latest->levels > 1 || all->missed.mixture.count > 0;
    tr_estimate estimate = !all->nested ? tr_tally_estimate(&all->tally)
                           : all->sum + all->missed.pf > 0
                               ? average(level, latest, all)
                               : bound_from(level, latest, &all->missed);
    if (latest->cut_short) {
        estimate.verdict = TR_VERDICT_UNCONVERGED;
    }
    return estimate;
}

/* Whether some failure of the last level lies at least half as far out in the probe's direction. */
static bool is_known(const tr_level *level, size_t count, const double *probes, size_t probe,
                     double radius) {
    for (size_t k = 0; k < level->size; k++) {
        double product = 0;
        for (size_t i = 0; level->points.g[k] <= 0 && i < level->limit.model->inputs; i++) {
            product += level->points.u[i * level->size + k] * probes[i * count + probe];
        }
        if (product >= radius * radius / 2) {
            return true;
        }
    }
    return false;
}

/* A probe without a result was lost by chance, unless those just beyond it give none either. */
static tr_status confirm_lost_region(tr_limit_state *limit, double *point, bool *is_region) {
    tr_status status = TR_OK;
    double g = NAN;
    int lost = 1;
    while (status == TR_OK && isnan(g) && lost < LOST_IN_A_ROW &&
           tr_limit_state_affords(limit, 1)) {
        for (size_t i = 0; i < limit->model->inputs; i++) {
            point[i] *= FURTHER_OUT;
        }
        status = tr_limit_state_evaluate(limit, 1, point, &g);
        lost += isnan(g) != 0;
    }
    *is_region = lost == LOST_IN_A_ROW;
    return status;
}

/* Chains that follow g downhill can pass by a region where it drops late. A failure that they do
 * not know, nearer than a half-space of probability pf_high, leaves only the first level's bound.
 * So does a region there whose runs give no result. */
static tr_status look_for_missed_region(tr_level *level, const totals *all, tr_estimate *estimate) {
    const size_t n = level->limit.model->inputs;
    const size_t count = tr_probe_sphere_count(n, SCATTERED_PROBES) + 1;
    const double radius = tr_reliability_index(fmax(estimate->pf_high, LEAST_PROBABILITY));
    if (!(radius > 0) || !tr_limit_state_affords(&level->limit, count)) {
        return TR_OK;
    }
    double *probes = TR_NEW_BLOCK(n + 1, count + 1);
    if (!probes) {
        return TR_FAIL_MEMORY();
    }
    double *g = probes + n * count;
    for (size_t i = 0; i < n; i++) {
        g[i] = tr_probe_skew(i);
    }
    tr_probe_sphere(n, g, radius, count, probes);
    double *point = g + count;
    tr_status status = tr_limit_state_evaluate(&level->limit, count, probes, g);
    bool missed = false;
    for (size_t p = 0; status == TR_OK && p < count && !missed; p++) {
        if (g[p] > 0 || is_known(level, count, probes, p, radius) ||
            tr_missed_regions_hold(&all->missed, probes + p, count)) {
            continue;
        }
        missed = !isnan(g[p]);
        if (!missed) {
            tr_block_get(n, count, probes, p, point);
            status = confirm_lost_region(&level->limit, point, &missed);
        }
        if (missed) {
            estimate->verdict = TR_VERDICT_UNCONVERGED;
            estimate->pf_high = fmax(estimate->pf_high, tr_tally_estimate(&all->tally).pf_high);
        }
    }
    free(probes);
    return status;
}

/* Scales the weights from `first` up to `end` so that they add up to `total`. */
static void scale_weights(const tr_failures *failures, size_t first, size_t end, double total) {
    double sum = 0;
    for (size_t k = first; k < end; k++) {
        sum += failures->weights[k];
    }
    for (size_t k = first; k < end; k++) {
        failures->weights[k] *= total / sum;
    }
}

/* A first level with a tenth of failures leaves nothing that matters unseen. */
static bool may_miss_regions(const pass *first) {
    return !first->cut_short && (first->levels > 1 || first->pf == 0);
}

static tr_status run_passes(tr_level *level, const tr_sampling_options *options,
                            const tr_search_listener *listener, tr_estimate *estimate,
                            tr_failures *failures) {
    totals all = {0};
    size_t in_regions = 0; /* the failures that are kept first */
    tr_status status = TR_OK;
    bool wanted = true;
    while (status == TR_OK && wanted && tr_limit_state_affords(&level->limit, level->size)) {
        pass latest;
        status = run_pass(level, tr_stream_branch(options->stream, (uint64_t)all.passes), options,
                          &all.tally, &latest);
        if (status == TR_OK && listener && all.passes == 0 && may_miss_regions(&latest)) {
            status = tr_missed_regions_estimate(level, latest.pf > 0 ? latest.pf : latest.reached,
                                                latest.pf > 0 ? latest.variance : 0, options,
                                                *listener, &all.missed, failures);
            in_regions = failures->count;
        }
        if (status != TR_OK || (latest.cut_short && all.passes > 0)) {
            break;
        }
        tr_missed_regions_exclude(&all.missed, level);
        end_pass(level, &latest);
        *estimate = add_pass(level, &latest, &all);
        for (size_t k = 0; k < level->size; k++) {
            if (level->points.g[k] <= 0) {
                tr_failures_add(failures, level->points.u + k, level->size, 1);
            }
        }
        wanted = options->cov > 0 && estimate->cov > options->cov;
    }
    if (status == TR_OK && !wanted && estimate->verdict != TR_VERDICT_UNCONVERGED &&
        (all.nested || all.sum == 0)) {
        status = look_for_missed_region(level, &all, estimate);
    }
    estimate->runs = level->limit.runs;
    estimate->failed_runs = level->limit.failed_runs;
    if (all.missed.incomplete) {
        estimate->pf_high = fmax(estimate->pf_high, tr_tally_estimate(&all.tally).pf_high);
    }
    if (wanted || all.missed.incomplete ||
        tr_lost_runs_outweigh(level->limit.failed_runs, all.lost + all.passes * all.missed.lost,
                              all.sum + all.passes * all.missed.pf)) {
        estimate->verdict = TR_VERDICT_UNCONVERGED;
    }
    if (in_regions > 0) {
        scale_weights(failures, 0, in_regions, all.passes * all.missed.pf);
        scale_weights(failures, in_regions, failures->count, all.sum);
    }
    tr_missed_regions_close(&all.missed);
    return status;
}

tr_status tr_sample_by_levels(const tr_model *model, const tr_event *event,
                              const tr_sampling_options *options,
                              const tr_search_listener *listener, tr_estimate *estimate,
                              tr_failures *failures) {
    if (options->batch < TR_MIN_SUBSET_SAMPLES) {
        return TR_FAIL(TR_INVALID, "subset simulation needs at least %d samples a level, not %zu",
                       TR_MIN_SUBSET_SAMPLES, options->batch);
    }
    if (!(options->cov >= 0)) {
        return TR_FAIL(TR_INVALID, "cov must not be negative, but is %g", options->cov);
    }
    tr_level level;
    tr_status status = tr_level_open(model, event, options->batch, options->max_runs, &level);
    if (status == TR_OK) {
        *estimate = tr_tally_estimate(&(tr_tally){0});
        status = run_passes(&level, options, listener, estimate, failures);
    }
    tr_level_close(&level);
    return status;
}
