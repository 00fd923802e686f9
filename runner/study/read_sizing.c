/* The `sweep` and `optimize` sections. */
#include "study/outputs/derived.h"
#include "study/sections.h"

#include <math.h>

/* Equal steps are rounded to this many digits, so that 0.1 + 0.2 is the 0.3 that a user types. */
static const char STEP_FORMAT[] = "%.14g";

void study_sizing_clear(study_sizing *sizing) {
    for (size_t i = 0; i < sizing->count; i++) {
        g_free(sizing->varied[i].values);
    }
    g_free(sizing->varied);
    formula_free(sizing->objective);
}

static const char **parameter_names(const input_space *inputs) {
    const char **names = g_new0(const char *, inputs->parameter_count + 1);
    for (size_t p = 0; p < inputs->parameter_count; p++) {
        names[p] = inputs->parameters[p].name;
    }
    return names;
}

static bool find_parameter(const study_reader *reader, const node *key, size_t *parameter) {
    const input_space *inputs = &reader->study->inputs;
    g_autofree const char **names = parameter_names(inputs);
    for (*parameter = 0; *parameter < inputs->parameter_count; ++*parameter) {
        if (g_str_equal(names[*parameter], key->text)) {
            return true;
        }
    }
    if (input_space_find(inputs, key->text)) {
        node_fault(key,
                   "%s is an input, and only parameters can be varied; add one, as in 'parameters: "
                   "{%s0: 1}', and use it for the mean or the value of %s",
                   key->text, key->text, key->text);
    } else if (inputs->parameter_count == 0) {
        node_fault(key, "'%s' is not a parameter; declare it, as in 'parameters: {%s: 1}'",
                   node_shown(key), node_shown(key));
    } else if (reader->inputs_named) {
        refuse_unknown(key, "parameter", inputs->parameter_count, names);
    }
    return false;
}

static bool read_steps(const node *range, varied_parameter *varied) {
    double from = 0;
    double to = 0;
    size_t steps = 0;
    read_keys(range, WORDS("from", "to", "steps"));
    bool valid = read_number(node_require(range, "from"), &from);
    valid &= read_number(node_require(range, "to"), &to);
    valid &= read_size(node_require(range, "steps"), 2, MAX_SWEEP_EVENTS, &steps);
    varied->value_count = valid ? steps : 0;
    varied->values = g_new(double, varied->value_count);
    for (size_t k = 0; k < varied->value_count; k++) {
        const double fraction = (double)k / (double)(steps - 1);
        const double value = from * (1 - fraction) + to * fraction;
        const bool is_zero = k > 0 && k + 1 < steps && fabs(value) < 1e-14 * fabs(from);
        char text[G_ASCII_DTOSTR_BUF_SIZE];
        varied->values[k] = g_ascii_strtod(
            g_ascii_formatd(text, sizeof text, STEP_FORMAT, is_zero ? 0 : value), NULL);
    }
    return valid;
}

static bool read_listed_values(const node *list, varied_parameter *varied) {
    varied->value_count = read_items(list, MAX_SWEEP_EVENTS);
    varied->values = g_new0(double, varied->value_count);
    bool valid = varied->value_count > 0;
    if (!valid && list->count == 0) {
        node_fault(list, "%s has no values; list them, or give from, to and steps", list->label);
    }
    for (size_t k = 0; k < varied->value_count; k++) {
        valid &= read_number(node_item(list, k), &varied->values[k]);
    }
    return valid;
}

static bool read_swept_values(const node *entry, varied_parameter *varied) {
    if (!(entry->kind == NODE_MAPPING ? read_steps : read_listed_values)(entry, varied)) {
        return false;
    }
    varied->lower = varied->upper = varied->values[0];
    for (size_t k = 1; k < varied->value_count; k++) {
        for (size_t earlier = 0; earlier < k; earlier++) {
            if (varied->values[earlier] == varied->values[k]) {
                return REFUSE(entry, "the sweep has %s = %g twice", entry->label,
                              varied->values[k]);
            }
        }
        varied->lower = fmin(varied->lower, varied->values[k]);
        varied->upper = fmax(varied->upper, varied->values[k]);
    }
    return true;
}

static bool read_range(const node *entry, varied_parameter *varied) {
    if (entry->kind != NODE_LIST || entry->count != 2) {
        return REFUSE(entry, "%s needs its least and its largest value, as in '%s: [0.2, 0.5]'",
                      entry->label, entry->label);
    }
    bool valid = read_number(entry->items[0], &varied->lower);
    valid &= read_number(entry->items[1], &varied->upper);
    if (valid && !(varied->lower < varied->upper && isfinite(varied->upper - varied->lower))) {
        return REFUSE(entry, "the range of %s is from %g to %g; the first must be the smaller",
                      entry->label, varied->lower, varied->upper);
    }
    return valid;
}

/* The terms of one field would mean something else in each design. */
static bool leaves_fields_alone(const study_reader *reader, const node *key, size_t parameter) {
    const input_space *inputs = &reader->study->inputs;
    for (size_t i = 0; i < inputs->count; i++) {
        if (inputs->all[i].field && input_moves_with(&inputs->all[i], parameter)) {
            return REFUSE(key,
                          "%s changes the random field %s, so the designs cannot share their runs; "
                          "keep the field as it is and scale it in the model, as in {{%s * %s}}",
                          key->text, inputs->all[i].name, key->text, inputs->all[i].name);
        }
    }
    return true;
}

/* A run's outputs are the same for all designs, while each has its own limit states. */
static bool leaves_outputs_alone(const study_reader *reader, const node *key, size_t parameter) {
    const study_spec *study = reader->study;
    for (size_t i = outputs_measured(study); i < study->output_count; i++) {
        const study_output *output = &study->outputs[i];
        if (!output->formula) {
            return true;
        }
        if (output_moves_with(study, i, parameter)) {
            return REFUSE(key,
                          "%s changes the derived output %s, which the designs cannot share; "
                          "remove it, and write its threshold as in 'limit_state: 1 - (%s)'",
                          key->text, output->name, formula_text(output->formula));
        }
    }
    return true;
}

static void read_varied(const study_reader *reader, const node *section, const char *example,
                        bool (*read_values)(const node *, varied_parameter *)) {
    study_sizing *sizing = &reader->study->sizing;
    if (section->kind != NODE_MAPPING || section->count == 0) {
        node_fault(section, "%s needs a parameter and its values, as in '%s: %s'", section->label,
                   section->label, example);
        return;
    }
    if (section->count > MAX_VARIED_PARAMETERS) {
        node_fault(section, "%s has more parameters than the limit of %d", section->label,
                   MAX_VARIED_PARAMETERS);
        return;
    }
    sizing->varied = g_new(varied_parameter, section->count);
    for (size_t k = 0; k < section->count; k++) {
        varied_parameter varied = {.line = section->keys[k]->line};
        const bool known = find_parameter(reader, section->keys[k], &varied.parameter);
        if (read_values(section->items[k], &varied) && known &&
            !reader->study->inputs.parameters[varied.parameter].is_set &&
            leaves_fields_alone(reader, section->keys[k], varied.parameter) &&
            leaves_outputs_alone(reader, section->keys[k], varied.parameter)) {
            sizing->varied[sizing->count++] = varied;
        } else {
            g_free(varied.values);
        }
    }
}

static void read_sweep(const study_reader *reader, const node *section) {
    study_spec *study = reader->study;
    read_varied(reader, section, "{h0: [0.25, 0.3, 0.35]}", read_swept_values);
    double points = 1;
    for (size_t i = 0; i < study->sizing.count; i++) {
        points *= (double)study->sizing.varied[i].value_count;
    }
    if (points * (double)study->event_count > MAX_SWEEP_EVENTS) {
        node_fault(section,
                   "the sweep has %.0f points of %zu thresholds each, and the limit is %d in all",
                   points, study->event_count, MAX_SWEEP_EVENTS);
    }
    study->sizing.point_count = (size_t)fmin(points, MAX_SWEEP_EVENTS);
    if (!node_get(reader->root, "adaptive") && study->on_model.count == 0) {
        node_fault(section, "a sweep needs runs at each of its points: add 'adaptive: {budget: "
                            "100}', which they all share, or a method under on_model");
    }
}

static void read_objective(const study_reader *reader, const node *section) {
    study_sizing *sizing = &reader->study->sizing;
    const input_space *inputs = &reader->study->inputs;
    sizing->maximizes = node_get(section, "maximize") != NULL;
    if (sizing->maximizes && node_get(section, "minimize")) {
        node_fault(section, "give minimize or maximize, not both");
    }
    const node *value = node_require(section, sizing->maximizes ? "maximize" : "minimize");
    g_autofree char *text = read_text(value);
    if (!text || !reader->inputs_named) {
        return;
    }
    g_autofree const char **names = parameter_names(inputs);
    g_autoptr(GError) error = NULL;
    sizing->objective = formula_compile(text, inputs->parameter_count, names, &error);
    if (!sizing->objective) {
        node_fault(value, "in the formula '%s': %s (%s takes a formula of parameters alone)",
                   node_shown(value), error->message, value->label);
        return;
    }
    bool varies = sizing->count == 0;
    for (size_t i = 0; i < sizing->count; i++) {
        varies |= formula_uses(sizing->objective, sizing->varied[i].parameter);
    }
    if (!varies) {
        node_fault(value, "'%s' depends on none of the parameters that are varied",
                   node_shown(value));
    }
}

static void read_optimize(const study_reader *reader, const node *section) {
    const study_spec *study = reader->study;
    if (!read_keys(section, WORDS("minimize", "maximize", "over"))) {
        return;
    }
    const node *over = node_require(section, "over");
    if (over) {
        read_varied(reader, over, "{h0: [0.2, 0.5]}", read_range);
    }
    read_objective(reader, section);
    bool has_target = false;
    for (size_t e = 0; e < study->event_count; e++) {
        has_target |= study->events[e].has_target;
    }
    if (!has_target && study->event_count > 0) {
        node_fault(section, "optimize needs a target: add target_beta or target_pf to a threshold");
    }
    if (!node_get(reader->root, "adaptive")) {
        node_fault(section, "optimize chooses its own runs, and needs a budget for them: add "
                            "'adaptive: {budget: 100}'");
    }
}

void read_sizing(const study_reader *reader) {
    study_sizing *sizing = &reader->study->sizing;
    const node *sweep = node_get(reader->root, "sweep");
    const node *optimize = node_get(reader->root, "optimize");
    if (sweep && optimize) {
        node_fault(optimize, "a study takes sweep or optimize, not both; run one after the other "
                             "in the same results folder, and they share their runs");
    } else if (sweep) {
        read_sweep(reader, sweep);
    } else if (optimize) {
        read_optimize(reader, optimize);
    }
    if (sizing->count > 0) {
        sizing->kind = sweep ? SIZING_SWEEP : SIZING_OPTIMIZE;
    }
}
