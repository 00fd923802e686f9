#include "analysis/alternatives/alternatives.h"

#include "analysis/alternatives/alternatives_swap.h"
#include "analysis/results/estimate_text.h"
#include "analysis/results/rows.h"
#include "analysis/runs/responses.h"
#include "base/console.h"
#include "base/fault.h"
#include "base/interrupt.h"
#include "study/inputs/wording.h"

#include <math.h>
#include <tailrank/reliability_methods.h>

/* With fewer effective points, a few weights carry the sum, and the heavier tail is understated. */
static const double enough_points = 100;
/* In probability. Less than this is within what other assumptions of a study are good for. */
static const double much = 3;
static const double sampling_cov = 0.1;

enum {
    MOST_SAMPLINGS = 100, /* each takes a fraction of a second */
    MOST_WARNINGS = 5
};

typedef struct {
    const analysis_context *analysis;
    tr_reliability_options *options;
    family_swap swap;
    size_t samplings;
} assessment;

/* Each sampling is too short for its progress to be worth showing. */
static bool goes_on(void *context, double done, double total) {
    (void)context;
    (void)done;
    (void)total;
    return !interrupt_requested();
}

static bool sample_swapped(assessment *state, const tr_event *event, double *pf) {
    const tr_model model = swap_model(&state->swap);
    tr_reliability_result *result = NULL;
    state->samplings++;
    const tr_status status = tr_reliability_choose(&model, 1, event, state->options, &result);
    if ((status == TR_STOPPED && !interrupt_check(state->analysis->error)) ||
        !fault_check(status, state->analysis->error)) {
        return false;
    }
    *pf = tr_reliability_result_estimate(result).pf;
    tr_reliability_result_free(result);
    return true;
}

/* FORM's limit state: the plane through the design point. */
typedef struct {
    size_t dimension;
    const double *u;
    double distance;
} plane;

static tr_status evaluate_plane(void *context, size_t count, const double *u, double *y) {
    const plane *limit = context;
    for (size_t k = 0; k < count; k++) {
        y[k] = limit->distance;
        for (size_t axis = 0; axis < limit->dimension; axis++) {
            y[k] -= limit->u[axis] / limit->distance * u[axis * count + k];
        }
    }
    return TR_OK;
}

static bool use_design_point(assessment *state, const reliability_row *answer,
                             alternative_row *row) {
    plane limit = {state->swap.inputs->dimension, answer->design_point, 0};
    for (size_t axis = 0; limit.u && axis < limit.dimension; axis++) {
        limit.distance = hypot(limit.distance, limit.u[axis]);
    }
    if (!(limit.distance > 0 && answer->estimate.beta > 0)) {
        return true;
    }
    state->swap.original = (tr_model){limit.dimension, 1, evaluate_plane, &limit, true};
    double pf = NAN;
    const bool done = sample_swapped(state, &(tr_event){0}, &pf);
    row->pf = fmin(pf * answer->estimate.pf / (erfc(limit.distance / G_SQRT2) / 2), 1);
    row->basis = ALTERNATIVE_LINEARISED;
    state->swap.original = (tr_model){0};
    return done;
}

static bool use_surrogate(assessment *state, const reliability_row *answer, alternative_row *row) {
    g_auto(responses) source = responses_of(state->analysis, answer->source);
    tr_event event;
    state->swap.original = responses_for_event(&source, answer->event, &event);
    row->basis = ALTERNATIVE_ON_SURROGATE;
    return sample_swapped(state, &event, &row->pf);
}

/* The probability of the values that only the other family can take, which no sample holds. */
static double probability_outside(const family_swap *swap) {
    double lower = 0;
    double upper = 0;
    input_bounds(swap->input, &lower, &upper);
    return tr_distribution_cdf(swap->other, lower) + tr_distribution_survival(swap->other, upper);
}

static bool estimate(assessment *state, const reliability_row *answer, alternative_row *row) {
    const family_swap *swap = &state->swap;
    if (swap->input->field) { /* the other family makes fields that the terms cannot */
        return true;
    }
    if (answer->failures.count > 0 && swap->input->axis < answer->failures.dimension) {
        double effective = 0;
        row->pf = fmin(answer->estimate.pf * swap_reweight(swap, &answer->failures, &effective), 1);
        const bool enough = effective >= MIN(enough_points, (double)answer->failures.count / 2);
        row->basis = enough && probability_outside(swap) <= sampling_cov * row->pf
                         ? ALTERNATIVE_REWEIGHTED
                         : ALTERNATIVE_ROUGH;
    }
    if (row->basis == ALTERNATIVE_REWEIGHTED || state->samplings >= MOST_SAMPLINGS) {
        return true;
    }
    return answer->source.kind == SOURCE_ORIGINAL ? use_design_point(state, answer, row)
                                                  : use_surrogate(state, answer, row);
}

static bool uses_input(const study_spec *study, const formula *limit_state,
                       const study_input *input) {
    bool used = formula_uses(limit_state, (size_t)(input - study->inputs.all));
    for (size_t d = 0; d < study->inputs.derived_count && !used; d++) {
        const study_input *derived = study->inputs.derived[d];
        used =
            !derived->in_model && formula_uses(limit_state, (size_t)(derived - study->inputs.all));
    }
    return used;
}

static bool may_depend(const study_spec *study, size_t event, const family_swap *swap) {
    bool depends = swap->input->in_model;
    for (size_t i = 0; i < swap->input_count && !depends && is_limit_state(study, event); i++) {
        const size_t index = study->events[event].event.output - study->output_count;
        depends = uses_input(study, study->limit_states[index].formula, &swap->input[i]);
    }
    return depends;
}

/* Adds no row unless the data leave some other family open. */
static bool assess_answer(assessment *state, const reliability_row *answer) {
    const study_input *input = state->swap.input;
    GArray *rows = state->analysis->results->alternatives;
    const guint first = rows->len;
    bool done = true;
    for (size_t c = 0; done && c < tr_fit_candidates(input->data->fit); c++) {
        tr_distribution *other =
            c == 0 || input_candidate_is_rival(input, c) ? input_candidate(input, c) : NULL;
        if (other) {
            alternative_row row = {.event = answer->event,
                                   .source = answer->source,
                                   .input = (size_t)(input - state->swap.inputs->all),
                                   .family = tr_distribution_get_family(other),
                                   .weight = tr_fit_weight(input->data->fit, c),
                                   .pf = c == 0 ? answer->estimate.pf : (double)NAN,
                                   .basis = c == 0 ? ALTERNATIVE_ANSWER : ALTERNATIVE_UNKNOWN};
            state->swap.other = other;
            done = c == 0 || estimate(state, answer, &row);
            g_array_append_val(rows, row);
        }
        tr_distribution_free(other);
    }
    if (rows->len == first + 1) {
        g_array_set_size(rows, first);
    }
    return done;
}

/* How much the choice matters, as a factor; a missed target counts as very much. */
static double disagreement(const study_event *event, const alternative_row *rows, size_t count) {
    double largest = 1;
    for (size_t r = 1; r < count; r++) {
        const double ratio = rows[r].pf / rows[0].pf;
        const bool misses = rows[0].pf <= event->target_pf && rows[r].pf > event->target_pf;
        largest = fmax(largest, misses ? HUGE_VAL : fmax(ratio, 1 / ratio));
    }
    return largest;
}

static void warn(const study_spec *study, const alternative_row *rows, size_t count) {
    const study_input *input = &study->inputs.all[rows->input];
    const study_event *event = &study->events[rows->event];
    g_autoptr(GString) figures = g_string_new(NULL);
    bool misses = false;
    for (size_t r = 0; r < count; r++) {
        if (!isnan(rows[r].pf)) {
            g_string_append_printf(figures, "%s%s%.2g with %s%s", r > 0 ? ", " : "",
                                   rows[r].basis == ALTERNATIVE_ROUGH ? "roughly " : "", rows[r].pf,
                                   tr_distribution_family_name(rows[r].family),
                                   r == 0 ? " (used)" : "");
        }
        misses = misses || (rows[0].pf <= event->target_pf && rows[r].pf > event->target_pf);
    }
    g_autofree char *inputs = input_run_name(&study->inputs, rows->input);
    g_autofree char *name = event_in_words(study, rows->event);
    console_warn("the %zu values of %s cannot tell its family, and the choice matters: the "
                 "probability of %s is %s.%s Choose the family on other grounds, such as a code or "
                 "the physics, or measure more values.",
                 input->data->count, inputs, name, figures->str,
                 misses ? " Not all of these meet the target." : "");
}

/* Warns of the one event for which this input's family matters most. */
static bool assess_input(assessment *state, size_t *warnings) {
    const study_spec *study = state->analysis->study;
    const GArray *rows = state->analysis->results->alternatives;
    double worst = much;
    size_t worst_first = 0;
    size_t worst_count = 0;
    FOR_EACH(answer_row, answer, state->analysis->results->answers) {
        const size_t first = rows->len;
        if (isnan(answer->row->estimate.pf) ||
            !may_depend(study, answer->row->event, &state->swap)) {
            continue;
        }
        if (!assess_answer(state, answer->row)) {
            return false;
        }
        const double factor =
            rows->len > first
                ? disagreement(&study->events[answer->row->event],
                               &g_array_index(rows, alternative_row, first), rows->len - first)
                : 1;
        if (factor > worst) {
            worst = factor;
            worst_first = first;
            worst_count = rows->len - first;
        }
    }
    if (worst_count > 0 && (*warnings)++ < MOST_WARNINGS) {
        warn(study, &g_array_index(rows, alternative_row, worst_first), worst_count);
    }
    return true;
}

bool alternatives_assess(const analysis_context *analysis) {
    const input_space *inputs = &analysis->study->inputs;
    assessment state = {.analysis = analysis};
    tr_joint *scores = NULL;
    size_t warnings = 0;
    bool done = fault_check(tr_reliability_options_create(&state.options), analysis->error);
    if (done) {
        tr_reliability_options_set_cov(state.options, sampling_cov);
        tr_reliability_options_set_stream(
            state.options, analysis_stream(analysis->results->seed, STREAM_RARE_EVENTS));
        tr_reliability_options_set_progress(state.options, (tr_progress){.report = goes_on});
        tr_reliability_options_set_discrete(state.options, inputs->has_discrete);
    }
    for (size_t first = 0; done && first < inputs->count;
         first = input_run_end(inputs, first) + 1) {
        if (inputs->all[first].data) {
            console_step("trying other families for %s", inputs->all[first].name);
            done = scores || fault_check(swap_scores(inputs, &scores), analysis->error);
            state.swap = (family_swap){.inputs = inputs,
                                       .scores = scores,
                                       .input = &inputs->all[first],
                                       .input_count = input_run_end(inputs, first) + 1 - first};
            done = done && assess_input(&state, &warnings);
            console_step_end();
        }
    }
    tr_joint_free(scores);
    tr_reliability_options_free(state.options);
    return done;
}
