#include "analysis/cost/question.h"

#include "analysis/results/results.h"

#include <inttypes.h>
#include <math.h>

enum {
    KEY_DIGITS = 16,
    PROBES = 2,
    FIELD_POINTS = 3
};

/* So few digits that another processor's last bits almost never show. */
static void add_number(GString *text, double value) {
    g_string_append_printf(text, "%.6g,", isnan(value) ? (double)NAN : value);
}

static void add_word(GString *text, const char *word) {
    g_string_append_printf(text, "%s\n", word ? word : "");
}

static void add_formula(GString *text, const formula *compiled) {
    for (const char *c = compiled ? formula_text(compiled) : ""; *c; c++) {
        if (!g_ascii_isspace(*c)) {
            g_string_append_c(text, *c);
        }
    }
    g_string_append_c(text, '\n');
}

/* The inputs are known by what they do, so that two ways to write one distribution are the same.
 * Their values at a few points show their dependence too. */
static void add_inputs(GString *text, const input_space *inputs) {
    g_autofree double *u = g_new(double, inputs->dimension);
    g_autofree double *x = g_new(double, inputs->count);
    g_autofree double *model_x = g_new(double, inputs->model_count);
    for (uint64_t probe = 0; probe < PROBES; probe++) {
        tr_random_normal(tr_stream_from_seed(0), inputs->dimension, probe, 1, u);
        input_space_to_physical(inputs, 1, u, x);
        input_space_model_to_physical(inputs, 1, u, model_x);
        for (size_t i = 0; i < inputs->count; i++) {
            const study_input *input = &inputs->all[i];
            add_word(text, input->name);
            add_number(text, x[i]);
            for (size_t k = 0; input->field && input->in_model && k < FIELD_POINTS; k++) {
                const size_t point = k * (input->field->point_count - 1) / (FIELD_POINTS - 1);
                add_number(text, model_x[input->first_row + point]);
            }
            if (input->axis_count > 0) {
                double mean = 0;
                double std = 0;
                input_moments(input, &mean, &std);
                add_number(text, std);
                add_number(text, input_at(input, probe == 0 ? -4.1 : 4.1));
            }
        }
    }
}

static void add_output(GString *text, const study_output *output) {
    const char *const words[] = {output->name, output->file, output->match, output->column,
                                 output->json};
    for (size_t i = 0; i < G_N_ELEMENTS(words); i++) {
        add_word(text, words[i]);
    }
    add_formula(text, output->formula);
    g_string_append_printf(text, "%ld,%zu,%zu,%s\n", output->text_line, output->first_column,
                           output->last_column, take_names[output->take]);
}

/* An output that no event needs changes nothing. */
static void add_events(GString *text, const study_spec *study) {
    g_autofree bool *used = g_new0(bool, study->output_count);
    for (size_t e = 0; e < study->event_count; e++) {
        const tr_event *event = &study->events[e].event;
        if (event->output < study->output_count) {
            add_word(text, study->events[e].name);
            add_word(text, event->above ? "above" : "below");
            add_number(text, event->threshold);
        } else {
            add_formula(text, study->limit_states[event->output - study->output_count].formula);
        }
        if (study->sizing.kind == SIZING_OPTIMIZE) {
            add_number(text, study->events[e].target_beta);
        }
        for (size_t output = 0; output < study->output_count; output++) {
            used[output] = used[output] || event_uses_output(study, e, output);
        }
    }
    for (size_t output = 0; output < study->output_count; output++) {
        if (used[output]) {
            add_output(text, &study->outputs[output]);
        }
    }
}

static void add_sizing(GString *text, const study_spec *study) {
    const study_sizing *sizing = &study->sizing;
    for (size_t v = 0; v < sizing->count; v++) {
        const varied_parameter *varied = &sizing->varied[v];
        add_word(text, study->inputs.parameters[varied->parameter].name);
        add_number(text, varied->lower);
        add_number(text, varied->upper);
        for (size_t k = 0; k < varied->value_count; k++) {
            add_number(text, varied->values[k]);
        }
    }
    add_formula(text, sizing->objective);
    add_word(text, sizing->maximizes ? "maximize" : NULL);
}

static void add_collapse(GString *text, const collapse_rule *rule) {
    add_word(text, rule->any ? "any" : rule->match);
    for (size_t i = 0; i < rule->exit_count; i++) {
        add_number(text, rule->exits[i]);
    }
}

/* Stored runs carry the key, so a change to this text gives every study a new budget. */
char *question_key(const study_spec *study, uint64_t seed) {
    g_autoptr(GString) text = g_string_new(NULL);
    g_string_append_printf(text, "%" PRIu64 "\n", seed);
    add_inputs(text, &study->inputs);
    add_events(text, study);
    add_sizing(text, study);
    add_collapse(text, &study->model.collapse);
    g_autofree char *digest = g_compute_checksum_for_string(G_CHECKSUM_SHA256, text->str, -1);
    return g_strndup(digest, KEY_DIGITS);
}

/* Validation comes after the adaptive design, which must not learn from it when the study is only
 * resumed. Under another budget it may, so the budget is part of the payer. */
char *question_payer(const study_spec *study, uint64_t seed) {
    g_autofree char *key = question_key(study, seed);
    return study->adaptive.asked ? g_strdup_printf("%s/%zu", key, study->adaptive.budget)
                                 : g_strconcat(key, "/", NULL);
}
