#include "analysis/sizing/optimize.h"

#include "analysis/sizing/candidate.h"
#include "analysis/sizing/design_range.h"
#include "analysis/sizing/shared_learning.h"
#include "base/console.h"
#include "base/fault.h"

#include <math.h>
#include <string.h>

enum {
    FIRST_CASES = 7, /* the designs through which the first runs are drawn */
    COARSE_LEVEL = 160,
    FINE_LEVEL = 1600,
    MOST_CLOSINGS = 6,
    /* The most runs that are sent to unseen designs while some design will do, and how often one is
     * sent while none will. */
    LOOKS = 4,
    LOOKS_PER_PARAMETER = 2,
    RUNS_PER_CLOSER_LOOK = 3,
    /* Near the optimum, as coverage_count_near counts them. */
    RUNS_FOR_OK = 6,
    RUNS_TO_STOP = 8
};

static const double COARSE_TOLERANCE = 2e-3;
static const double FINE_TOLERANCE = 2e-5;
/* Of coverage_gap: what may be left unseen while some design will do, and while none will. */
static const double LARGEST_GAP = 2;
static const double CLOSER_GAP = 0.5;
/* In deviations of the surrogate's error: about the end of a 95% interval. */
static const double OPTIMISM = 2;
/* A hopeful design nearer than this to the best one, in the unit cube, needs no runs of its own. */
static const double NEARBY = 0.02;
/* The rest are in units of beta. The last move aims this far above each target, and may end up to
 * twice as far above it: a close sampling is about that precise. */
static const double AIM = 0.006;
/* An estimate farther than this from its target says little of how the reserve errs near it. */
static const double CALIBRATION_RANGE = 1;
static const double LARGEST_CORRECTION = 2;
/* With more reserve, a target does not hold the design where it is. */
static const double ACTIVE = 0.01;

typedef struct {
    sizing_results *results;
    design_problem problem;
    design_candidate best, hopeful;
    run_coverage coverage;
    size_t runs_at_last_look; /* when a run was last sent to an unseen design */
    learning_outcome outcome;
    /* The designs whose events the learner has, as the results' first two cases; or NULL. */
    study_spec *installed[2];
} optimizer;

static bool install_candidate(optimizer *search, size_t index, const double *position) {
    const design_problem *problem = &search->problem;
    design_case *design = &search->results->cases[index];
    search->installed[index] = design_range_study(problem->study, position, true, problem->error);
    design->study = search->installed[index];
    return design->study &&
           fault_check(design_case_add(design, index, index > 0, problem->learner), problem->error);
}

/* The best design's events come first, all of them. `hopeful` may be NULL. */
static bool install(optimizer *search, const double *best, const double *hopeful) {
    tr_learner_remove_cases(search->problem.learner);
    for (size_t i = 0; i < G_N_ELEMENTS(search->installed); i++) {
        g_clear_pointer(&search->installed[i], study_free);
    }
    return install_candidate(search, 0, best) &&
           (!hopeful || install_candidate(search, 1, hopeful)) &&
           fault_check(tr_learner_update(search->problem.learner), search->problem.error);
}

/* How far beta lies above each target at the installed design. With `cautious` that is the lower
 * end of the interval, unless the estimate is not ok: a design could then be moved far to no
 * purpose. */
static void read_gaps(const optimizer *search, bool cautious, double *gaps) {
    const study_spec *study = search->installed[0];
    for (size_t e = 0; e < study->event_count; e++) {
        const tr_estimate estimate = tr_learner_estimate(search->problem.learner, e);
        const bool by_bound = (cautious && estimate.verdict == TR_VERDICT_OK) || estimate.pf == 0;
        if (study->events[e].has_target) {
            *gaps++ = tr_reliability_index(by_bound ? estimate.pf_high : estimate.pf) -
                      study->events[e].target_beta;
        }
    }
}

/* Makes the best design's reserves agree with the learner's estimates, less `aim`. */
static void calibrate(optimizer *search, const double *gaps, double aim) {
    for (size_t t = 0; t < search->problem.target_count; t++) {
        const double reserve = search->best.reserves[t];
        if (fabs(gaps[t]) < CALIBRATION_RANGE || (gaps[t] < 0 && reserve > -CALIBRATION_RANGE)) {
            search->problem.offsets[t] +=
                CLAMP(reserve - (gaps[t] - aim), -LARGEST_CORRECTION, LARGEST_CORRECTION);
        }
    }
}

/* Draws new samples at the best design, and holds them against what the learner says of it. */
static bool resample(optimizer *search, size_t level_size) {
    g_autofree double *gaps = g_new0(double, search->problem.target_count);
    const bool known = search->installed[0] != NULL;
    if (known) {
        read_gaps(search, false, gaps);
    }
    memset(search->problem.offsets, 0, search->problem.target_count * sizeof(double));
    if (!candidate_draw(&search->best, level_size)) {
        return false;
    }
    if (known) {
        calibrate(search, gaps, 0);
    }
    return true;
}

static double distance(const optimizer *search, const double *a, const double *b) {
    double largest = 0;
    for (size_t i = 0; i < search->problem.study->sizing.count; i++) {
        largest = fmax(largest, fabs(a[i] - b[i]));
    }
    return largest;
}

static bool might_do_better(const optimizer *search, const study_spec *design) {
    double objective = NAN;
    design_range_objective(design, &objective, NULL);
    return !search->best.feasible ||
           (design->sizing.maximizes ? objective > search->best.objective
                                     : objective < search->best.objective);
}

/* Sends the next run to the part of the range that is farthest from all runs, if it needs one. */
static void review_coverage(optimizer *search) {
    run_coverage *coverage = &search->coverage;
    const GPtrArray *designs = search->results->designs;
    coverage_update(coverage, search->outcome.latest);
    const study_spec *farthest = NULL;
    double widest = 0;
    for (size_t d = 0; d < designs->len; d++) {
        const double gap = might_do_better(search, designs->pdata[d])
                               ? coverage_gap(coverage, designs->pdata[d], 1)
                               : 0;
        farthest = gap > widest ? designs->pdata[d] : farthest;
        widest = fmax(widest, gap);
    }
    search->results->is_covered =
        widest <= LARGEST_GAP ||
        coverage->sent >= LOOKS + LOOKS_PER_PARAMETER * search->problem.study->sizing.count;
    const bool looks_closer =
        !search->best.feasible && widest > CLOSER_GAP &&
        search->outcome.all_runs >= search->runs_at_last_look + RUNS_PER_CLOSER_LOOK;
    if (!search->results->is_covered || looks_closer) {
        coverage->unseen = farthest;
        search->runs_at_last_look = search->outcome.all_runs;
    }
}

/* *is_alone: no other design might yet turn out better. */
static bool move_candidates(optimizer *search, bool *is_alone) {
    design_candidate *best = &search->best;
    design_candidate *hopeful = &search->hopeful;
    if (!resample(search, COARSE_LEVEL) || !candidate_move(best, true, COARSE_TOLERANCE)) {
        return false;
    }
    memcpy(hopeful->position, best->position, sizeof best->position);
    if (!candidate_move(hopeful, true, COARSE_TOLERANCE)) {
        return false;
    }
    review_coverage(search);
    *is_alone = distance(search, best->position, hopeful->position) < NEARBY;
    return install(search, best->position, *is_alone ? NULL : hopeful->position);
}

static bool after_step(void *context, bool *settled, GError **error) {
    (void)error;
    optimizer *search = context;
    if (!tr_learner_is_ready(search->problem.learner)) {
        return true;
    }
    const uint64_t runs = tr_learner_estimate(search->problem.learner, 0).runs;
    const design_candidate before = search->best;
    bool is_alone = false;
    if (!move_candidates(search, &is_alone)) {
        return false;
    }
    /* The learner's precision was that of the design before the move. To say that no design will do
     * takes the whole budget. */
    *settled = is_alone && search->results->is_covered && search->best.feasible &&
               before.feasible &&
               distance(search, before.position, search->best.position) < NEARBY &&
               coverage_count_near(&search->coverage, search->installed[0]) >= RUNS_TO_STOP;
    const optimum_step step = {runs, search->best.objective, search->best.feasible};
    g_array_append_val(search->results->steps, step);
    return true;
}

/* A design that was sampled closely. */
typedef struct {
    double position[MAX_VARIED_PARAMETERS];
    double cost;
    double least_gap;
} closing;

static bool is_better(const closing *a, const closing *b) {
    return a->least_gap >= 0 && b->least_gap >= 0 ? a->cost < b->cost : a->least_gap > b->least_gap;
}

static bool sample_closely(optimizer *search, const double *position) {
    return install(search, position, NULL) &&
           fault_check(tr_learner_sample_closely(search->problem.learner), search->problem.error);
}

/* Whether every target is met, and those that hold the design are met with little to spare. */
static bool is_tight(const optimizer *search, const double *gaps) {
    bool tight = search->best.feasible;
    for (size_t t = 0; t < search->problem.target_count; t++) {
        tight &= gaps[t] >= 0 && (gaps[t] <= 2 * AIM || search->best.reserves[t] > ACTIVE);
    }
    return tight;
}

/* Leaves the chosen design installed, and sampled closely. */
static bool close_in(optimizer *search) {
    design_candidate *best = &search->best;
    g_autofree double *gaps = g_new0(double, search->problem.target_count);
    closing last = {0};
    closing chosen = {0};
    for (size_t round = 0; round < MOST_CLOSINGS; round++) {
        if (!candidate_move(best, false, FINE_TOLERANCE)) {
            return false;
        }
        if (round > 0 && distance(search, best->position, last.position) <= FINE_TOLERANCE) {
            return sample_closely(search, chosen.position);
        }
        if (!sample_closely(search, best->position)) {
            return false;
        }
        read_gaps(search, true, gaps);
        memcpy(last.position, best->position, sizeof last.position);
        last.cost = search->problem.study->sizing.maximizes ? -best->objective : best->objective;
        last.least_gap = INFINITY;
        for (size_t t = 0; t < search->problem.target_count; t++) {
            last.least_gap = fmin(last.least_gap, gaps[t]);
        }
        if (is_tight(search, gaps)) {
            search->results->feasible = true;
            return true;
        }
        chosen = round == 0 || is_better(&last, &chosen) ? last : chosen;
        search->results->feasible = chosen.least_gap >= 0;
        /* A design that keeps falling just short is given more room. */
        calibrate(search, gaps, round < 2 ? AIM : AIM * (double)round);
    }
    return distance(search, chosen.position, last.position) == 0 ||
           sample_closely(search, chosen.position);
}

static bool conclude(optimizer *search) {
    sizing_results *results = search->results;
    bool is_alone = false;
    console_step("closing in on the optimum");
    /* Stored runs may have left no step in which to find the optimum. */
    if (!move_candidates(search, &is_alone)) {
        return false;
    }
    const bool has_hope = search->hopeful.feasible;
    const double hoped = search->hopeful.objective;
    if (!resample(search, FINE_LEVEL) || !close_in(search) ||
        !design_range_objective(search->installed[0], &results->objective, search->problem.error)) {
        return false;
    }
    results->hoped_objective = !has_hope ? (double)NAN : is_alone ? results->objective : hoped;
    return true;
}

static bool search_and_record(analysis_context *analysis, optimizer *search) {
    sizing_results *results = search->results;
    const learning_guide guide = {&search->coverage, after_step, search};
    if (!shared_learning_run(analysis, results, 1, &guide, &search->outcome)) {
        return false;
    }
    /* With too few results for a surrogate, the estimates say so of the middle of the range. */
    const bool found = tr_learner_is_ready(analysis->learner)
                           ? conclude(search)
                           : install(search, search->best.position, NULL) &&
                                 design_range_objective(search->installed[0], &results->objective,
                                                        analysis->error);
    if (!found) {
        return false;
    }
    results->optimum = g_steal_pointer(&search->installed[0]);
    analysis->study = analysis->results->study = results->optimum;
    observed_failures_free(analysis->failures);
    analysis->failures = observed_failures_new(results->optimum);
    search->outcome.is_far_from_runs =
        coverage_count_near(&search->coverage, results->optimum) < RUNS_FOR_OK;
    return shared_learning_record(analysis, results, &search->outcome);
}

bool optimize_run(analysis_context *analysis, sizing_results *results) {
    const study_spec *study = analysis->study;
    g_autoptr(GArray) spread = design_range_spread(study->sizing.count);
    if (!shared_learning_start(analysis, results, FIRST_CASES,
                               (study_spec **)results->designs->pdata)) {
        return false;
    }
    size_t targets = 0;
    for (size_t e = 0; e < study->event_count; e++) {
        targets += study->events[e].has_target;
    }
    g_autofree double *figures = g_new0(double, 3 * study->event_count);
    g_autofree tail_sample *samples = g_new0(tail_sample, study->event_count);
    optimizer search = {
        .results = results,
        .problem = {.study = study,
                    .space = results->space,
                    .learner = analysis->learner,
                    .spread = spread,
                    .stream = analysis_stream(analysis->results->seed, STREAM_RARE_EVENTS),
                    .error = analysis->error,
                    .target_count = targets,
                    .samples = samples,
                    .offsets = figures},
        .coverage = {.space = results->space},
        .best = {.problem = &search.problem, .reserves = figures + targets},
        .hopeful = {
            .problem = &search.problem, .optimism = OPTIMISM, .reserves = figures + 2 * targets}};
    memcpy(search.best.position, spread->data, study->sizing.count * sizeof(double));
    const bool done = search_and_record(analysis, &search);
    for (size_t t = 0; t < targets; t++) {
        tail_sample_clear(&samples[t]);
    }
    learning_outcome_clear(&search.outcome);
    coverage_clear(&search.coverage);
    study_free(search.installed[0]);
    study_free(search.installed[1]);
    return done;
}
