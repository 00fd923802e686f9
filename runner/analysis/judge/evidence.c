#include "analysis/judge/evidence.h"

#include "analysis/results/rows.h"
#include "analysis/runs/responses.h"

#include <math.h>
#include <tailrank/learner.h>

/* Widens a 95% interval to about 99.5% on each side. Unwidened, two right estimates would
 * contradict each other in up to one study of twenty. */
static const double WIDENING = 1.45;
/* An estimate with no bound never claimed to be closer than this factor. */
static const double MATERIAL_FACTOR = 2;

static const double SURE_DEVIATIONS = 2;
/* Among thousands of runs, one reaches this far by noise alone. */
static const double NOISE_DEVIATIONS = 4;

/* A case that is this much less likely than the estimate cannot change it much. */
static const double NEGLIGIBLE_SHARE = 0.1;

enum {
    MOST_PROBED_INPUTS = 3, /* among more, importance sampling's probes leave wide gaps */
    MOST_CASES = 20 /* an input with more values is taken for a quantity, not for a list of cases */
};

static bool claims_whole_error(const reliability_row *row) {
    return !estimate_trusts_surrogate(row) && !estimator_is_approximation(row->estimator);
}

static bool is_plain_sample(const reliability_row *row) {
    return row->source.kind == SOURCE_ORIGINAL &&
           (row->estimator == ESTIMATOR_MC || row->estimator == ESTIMATOR_VALIDATION ||
            row->estimator == ESTIMATOR_DESIGN);
}

static tr_estimate widened(tr_estimate estimate) {
    const double pf = estimate.pf;
    estimate.pf_low = pf > 0 ? pf * pow(estimate.pf_low / pf, WIDENING) : 0;
    estimate.pf_high =
        pf > 0 ? pf * pow(estimate.pf_high / pf, WIDENING) : WIDENING * estimate.pf_high;
    return estimate;
}

/* A plain sample assumes nothing, so its interval holds however few runs failed. Other methods can
 * miss a region of failure but cannot invent one, so they speak only against what lies below them.
 */
static bool speaks_against(const reliability_row *witness, const reliability_row *row) {
    const bool plain = is_plain_sample(witness);
    if (!claims_whole_error(witness) || !(plain || is_ok(witness)) || isnan(witness->estimate.pf)) {
        return false;
    }
    const tr_estimate seen = widened(witness->estimate);
    const tr_estimate claimed = widened(row->estimate);
    const double factor = claims_whole_error(row) ? 1 : MATERIAL_FACTOR;
    const bool too_low =
        estimate_gap(&claimed, &seen) > 1 && !(seen.pf <= factor * row->estimate.pf);
    const bool too_high = estimate_gap(&seen, &claimed) > 1 && row->estimate.pf > factor * seen.pf;
    return too_low || (plain && too_high);
}

static bool is_contradicted_by_sampling(const GArray *witnesses, const reliability_row *row) {
    FOR_EACH(reliability_row, witness, witnesses) {
        if (witness->event == row->event && witness != row && speaks_against(witness, row)) {
            return true;
        }
    }
    return false;
}

/* The adaptive design's interval allows for failures within its own error and the model's noise. */
static bool learner_is_sure_of_safety(const analysis_context *analysis, size_t event,
                                      const double *u) {
    tr_learner *learner = analysis->learner;
    double margin = 0;
    double deviation = 0;
    return tr_learner_is_ready(learner) && !tr_learner_samples_model(learner, event) &&
           tr_learner_margins(learner, event, 1, u, &margin, &deviation) == TR_OK &&
           margin >
               SURE_DEVIATIONS * deviation + NOISE_DEVIATIONS * tr_learner_noise(learner, event);
}

/* u: at least the axes that the event needs, `stride` apart. */
static bool surrogate_is_safe_at(const analysis_context *analysis, const reliability_row *row,
                                 const double *u, size_t rows, size_t stride) {
    if (row->estimator == ESTIMATOR_ADAPTIVE) {
        return learner_is_sure_of_safety(analysis, row->event, u);
    }
    g_auto(responses) surrogates = responses_of(analysis, row->source);
    tr_event event;
    const tr_model model = responses_for_event(&surrogates, row->event, &event);
    g_autofree double *point = g_new0(double, model.inputs);
    g_autofree double *y = g_new(double, model.outputs);
    for (size_t i = 0; i < MIN(rows, model.inputs); i++) {
        point[i] = u[i * stride];
    }
    return model.evaluate(model.context, 1, point, y) == TR_OK &&
           tr_event_margin(&event, y[event.output]) > 0;
}

bool evidence_of_unseen_collapse(const analysis_context *analysis, const reliability_row *row) {
    const size_t rows = analysis->study->inputs.model_dimension;
    for (size_t k = 0; k < analysis->design_count; k++) {
        if (analysis->design_collapsed[k] &&
            surrogate_is_safe_at(analysis, row, analysis->design_u + k, rows,
                                 analysis->design_count)) {
            return true;
        }
    }
    FOR_EACH(observed_failure, failure, observed_failures_of(analysis->failures, row->event)) {
        if (failure->collapsed &&
            surrogate_is_safe_at(analysis, row, failure->u, analysis->study->inputs.dimension, 1)) {
            return true;
        }
    }
    return false;
}

bool evidence_of_ties(const analysis_context *analysis, size_t event) {
    const input_space *inputs = &analysis->study->inputs;
    bool is_discrete = inputs->has_discrete;
    for (size_t axis = 0; is_discrete && axis < inputs->model_dimension; axis++) {
        is_discrete = inputs->on_axis[axis]->is_discrete;
    }
    return is_discrete && observed_failures_may_tie(analysis->failures, event);
}

static bool design_has_value(const analysis_context *analysis, size_t count, const double *x,
                             const study_input *input, double value) {
    for (size_t k = 0; k < count; k++) {
        if (x[input->first_row * analysis->design_count + k] == value) {
            return true;
        }
    }
    return false;
}

unrun_value evidence_of_unrun_value(const analysis_context *analysis, const reliability_row *row) {
    const input_space *inputs = &analysis->study->inputs;
    if (!inputs->has_discrete || row->source.kind == SOURCE_ADAPTIVE) {
        return (unrun_value){0};
    }
    g_autofree double *x = g_malloc_n(analysis->design_count, inputs->model_count * sizeof *x);
    input_space_model_to_physical(inputs, analysis->design_count, analysis->design_u, x);
    for (size_t axis = 0; axis < inputs->model_dimension; axis++) {
        const study_input *input = inputs->on_axis[axis];
        const double *values = NULL;
        const double *unused = NULL;
        const size_t count = input->is_discrete && !input->field
                                 ? tr_distribution_get_points(input->distribution, &values, &unused)
                                 : 0;
        for (size_t v = 0; v < count && count <= MOST_CASES; v++) {
            const double probability = tr_distribution_pdf(input->distribution, values[v]);
            if (probability > NEGLIGIBLE_SHARE * row->estimate.pf &&
                !design_has_value(analysis, row->source.n, x, input, values[v])) {
                return (unrun_value){input, values[v], probability};
            }
        }
    }
    return (unrun_value){0};
}

/* The probability beyond a plane at this distance from the origin. */
static double tail_beyond(double distance) {
    return erfc(distance / G_SQRT2) / 2;
}

/* One run is enough, if it failed where the method saw no failure, and so near to the origin that a
 * region which began there would outweigh the estimate. */
static bool has_missed_a_failure(const analysis_context *analysis, const reliability_row *row) {
    const bool on_surrogate = row->source.kind != SOURCE_ORIGINAL;
    const bool knows_nearest =
        row->estimator == ESTIMATOR_ADAPTIVE || estimator_is_approximation(row->estimator);
    if (!on_surrogate && !knows_nearest) {
        return false;
    }
    double claimed = fmax(row->estimate.pf, row->estimate.pf_high);
    if (knows_nearest && !isnan(claimed)) {
        claimed = fmax(claimed, tail_beyond(row->nearest_failure));
    }
    FOR_EACH(observed_failure, failure, observed_failures_of(analysis->failures, row->event)) {
        if (tail_beyond(failure->distance) > MATERIAL_FACTOR * claimed &&
            (!on_surrogate || estimator_is_approximation(row->estimator) ||
             surrogate_is_safe_at(analysis, row, failure->u, analysis->study->inputs.dimension,
                                  1))) {
            return true;
        }
    }
    return false;
}

/* A plain sample with enough failures has measured what a single run only suggests. */
static bool is_measured(const GArray *witnesses, size_t event) {
    FOR_EACH(reliability_row, witness, witnesses) {
        if (witness->event == event && is_plain_sample(witness) && is_ok(witness)) {
            return true;
        }
    }
    return false;
}

static bool is_contradicted(const analysis_context *analysis, const reliability_row *row) {
    const study_results *results = analysis->results;
    if (is_plain_sample(row)) {
        return false;
    }
    if (row->cause == CAUSE_COLLAPSE_UNSEEN || is_contradicted_by_sampling(results->counts, row) ||
        is_contradicted_by_sampling(results->reliability, row)) {
        return true;
    }
    return !is_measured(results->counts, row->event) &&
           !is_measured(results->reliability, row->event) && has_missed_a_failure(analysis, row);
}

/* Inputs with no effect at the design point may drive another mode. The search finds one that goes
 * on failing further out, but not a band of their values, which a plain sample might. */
static bool may_hide_a_mode(const study_spec *study, const reliability_row *row) {
    const size_t dimension = study->inputs.model_dimension;
    if (row->estimator != ESTIMATOR_IS || !row->design_point || dimension <= MOST_PROBED_INPUTS) {
        return false;
    }
    size_t without_effect = 0;
    for (size_t axis = 0; axis < dimension; axis++) {
        without_effect += row->design_point[axis] == 0;
    }
    return without_effect > 1;
}

void evidence_weigh(const analysis_context *analysis) {
    GArray *rows = analysis->results->reliability;
    for (guint r = 0; r < rows->len; r++) {
        reliability_row *row = &g_array_index(rows, reliability_row, r);
        const bool has_bound =
            row->estimator == ESTIMATOR_ADAPTIVE || !isnan(row->estimate.pf_high);
        const bool is_bounded =
            claims_whole_error(row) && has_bound && !may_hide_a_mode(analysis->study, row);
        row->evidence = is_bounded ? EVIDENCE_BOUNDED : EVIDENCE_UNBOUNDED;
        if (is_contradicted(analysis, row)) {
            row->evidence = EVIDENCE_CONTRADICTED;
        }
    }
}
