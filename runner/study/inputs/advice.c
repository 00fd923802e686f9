/* Warnings about inputs that are valid, but may not be what the user takes them for. */
#include "base/console.h"
#include "base/text.h"
#include "study/inputs/wording.h"
#include "study/sections.h"

#include <math.h>

/* Below this share, a field is so much smoother than stated that local extremes go missing. */
static const double enough_variance = 0.9;
static const double tolerable_shortfall = 0.02;
/* With fewer distinct values than this, rounding makes up much of their spread. */
enum {
    ENOUGH_DISTINCT = 5
};

static void advise_on_data(const study_input *input) {
    const input_data *data = input->data;
    if (tr_fit_is_rejected(data->fit, 0)) {
        console_warn("the %zu values of %s speak against %s %s distribution, so its tails may be "
                     "far off. Look at the probability plot for outliers or mixed populations%s.",
                     data->count, input->name, data->is_auto ? "even the best fit, the" : "its",
                     input_family_name(input),
                     data->is_auto ? "" : ", or try 'distribution: auto'");
    }
    if (!input->is_discrete && data->distinct < ENOUGH_DISTINCT &&
        2 * data->distinct <= data->count) {
        console_warn("the %zu values of %s take only %zu different values, and such ties can "
                     "distort a fit. Give them with more digits, or use 'distribution: discrete'.",
                     data->count, input->name, data->distinct);
    }
    if (data->summaries > 0) {
        console_note("%s: left out %zu %s such as Mean or Max", data->path, data->summaries,
                     data->summaries == 1 ? "summary row" : "summary rows");
    }
}

/* Where read_copulas could not make the values share the error of their fit. */
static void advise_on_shared_fit(const input_space *space, size_t first) {
    const study_input *input = &space->all[first];
    const size_t tested =
        input->distribution ? tr_distribution_get_sample_size(input->distribution) : 0;
    if (tested > 0 && (input->field || (input_run_end(space, first) > first &&
                                        !tr_joint_group(space->joint, input->axis)))) {
        g_autofree char *names = input_run_name(space, first);
        console_warn("%s%s have a fit to %zu values, and each allows for its error alone. An error "
                     "in the mean is common to them all, so a failure that depends on their sum or "
                     "average is likelier than this study will say.",
                     input->field ? "the points of " : "", names, tested);
    }
}

/* A coordinate under another heading would leave the field with too few dimensions. */
static void advise_on_columns(const study_input *input) {
    const input_field *field = input->field;
    for (size_t c = field->axes; c < field->column_count; c++) {
        g_autofree char *folded = text_fold(field->column_names[c]);
        for (const char *const *axis = WORDS("y", "z"); *axis; axis++) {
            g_autofree char *pattern =
                g_strdup_printf("^(c|coord\\w*|cent\\w*|pos\\w*)?(%s|%s)(c|m|mm|coord\\w*|cent\\w*|"
                                "pos\\w*)?\\s*([[(].*)?$",
                                *axis, **axis == 'y' ? "northing" : "depth|elevation");
            if (!g_strv_contains((const char *const *)field->column_names, *axis) &&
                g_regex_match_simple(pattern, folded, 0, 0)) {
                console_warn("%s: the field %s does not vary along the column %s. If that is a "
                             "coordinate, name it %s.",
                             field->path, input->name, field->column_names[c], *axis);
            }
        }
    }
}

static void advise_on_field(const study_input *input) {
    const input_field *field = input->field;
    const double share = tr_expansion_share(field->expansion);
    if (share >= enough_variance && share >= field->variance - tolerable_shortfall) {
        console_note("the field %s has %zu %s, with %.1f%% of its variance", input->name,
                     input->axis_count, input->axis_count == 1 ? "term" : "terms", 100 * share);
        return;
    }
    const char *remedy = share >= field->variance ? "Raise its variance"
                         : field->max_terms < TR_EXPANSION_MAX_TERMS
                             ? "Raise its max_terms"
                             : "That is the most terms that a field may have; check its length, "
                               "or model a smaller region";
    console_warn("the %zu terms of the field %s hold only %.0f%% of its variance. Each point keeps "
                 "its full spread, but the field is smoother than stated, which understates local "
                 "failures and overstates those that average over many points. %s.",
                 input->axis_count, input->name, 100 * share, remedy);
}

static void collect_names(const node *value, GHashTable *names) {
    g_autoptr(GPtrArray) words = formula_names(value->text);
    for (guint w = 0; w < words->len; w++) {
        g_hash_table_add(names, g_utf8_normalize(words->pdata[w], -1, G_NORMALIZE_ALL));
    }
    for (size_t i = 0; i < value->count; i++) {
        if (!g_strv_contains(WORDS("description", "unit", "model"), value->items[i]->label)) {
            collect_names(value->items[i], names);
        }
    }
}

void parameters_advise(const node *root, const input_space *space) {
    g_autoptr(GHashTable) names = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    if (space->parameter_count > 0) {
        collect_names(root, names);
    }
    for (size_t i = 0; i < space->parameter_count; i++) {
        const study_input *constant = &space->parameters[i];
        g_autofree char *name = g_utf8_normalize(constant->name, -1, G_NORMALIZE_ALL);
        if (!constant->in_model && !g_hash_table_contains(names, name)) {
            console_warn("no input, threshold, formula or marker uses the parameter %s, so its "
                         "value changes nothing.",
                         constant->name);
        }
    }
}

void input_space_advise(const input_space *space) {
    for (size_t i = 0; i < space->count; i++) {
        const study_input *input = &space->all[i];
        const study_input *previous = i > 0 ? input - 1 : NULL;
        if (input->data && !(previous && previous->data == input->data)) {
            advise_on_data(input);
        }
        if (input->field && !(previous && previous->field == input->field)) {
            advise_on_columns(input);
            advise_on_field(input);
        }
    }
    for (size_t first = 0; first < space->count; first = input_run_end(space, first) + 1) {
        advise_on_shared_fit(space, first);
    }
}

void ties_advise(const study_spec *study) {
    bool at_risk = study->adaptive.asked || study->builds_lra || study->builds_pce;
    for (size_t axis = 0; axis < study->inputs.model_dimension; axis++) {
        at_risk = at_risk && study->inputs.on_axis[axis]->is_discrete;
    }
    for (size_t e = 0; at_risk && e < study->event_count; e++) {
        const tr_event *event = &study->events[e].event;
        if (event->output < study->output_count && event->threshold == round(event->threshold)) {
            console_warn("the model's inputs are all discrete, so %s may often be exactly %.10g. "
                         "That counts as a failure, but a surrogate's least error can make it look "
                         "safe. Put the threshold between two possible values, such as %.10g for a "
                         "count.",
                         study->events[e].name, event->threshold,
                         event->threshold + (event->above ? -0.5 : 0.5));
            return;
        }
    }
}
