/* The `thresholds` section. */
#include "base/limits.h"
#include "study/sections.h"

#include <gsl/gsl_cdf.h>
#include <math.h>
#include <string.h>

/* No method resolves a probability far below that of this index, 6e-16. */
static const double LARGEST_TARGET = 8;

static void add_event(const node *where, study_event event, GArray *events) {
    if (events->len >= MAX_EVENTS) {
        node_fault(where, "there are more thresholds than the limit of %d", MAX_EVENTS);
        return;
    }
    for (size_t i = 0; i < events->len && !event.is_parametric; i++) {
        const study_event *other = &g_array_index(events, study_event, i);
        if (other->event.output == event.event.output && other->event.above == event.event.above &&
            other->event.threshold == event.event.threshold && !other->is_parametric) {
            node_fault(where, "the threshold %s is given twice; it is also on line %d",
                       node_shown(where), other->line);
            return;
        }
    }
    g_array_append_val(events, event);
}

static bool is_plain_number(const char *text) {
    char *end = NULL;
    g_ascii_strtod(text, &end);
    return *end == '\0';
}

static const node *target_node(const node *entry) {
    const node *beta = node_get(entry, "target_beta");
    return beta ? beta : node_get(entry, "target_pf");
}

/* One target serves all of an entry's thresholds, and a list has one for each. */
static void check_targets(const node *entry, size_t thresholds) {
    const node *targets = target_node(entry);
    if (node_get(entry, "target_beta") && node_get(entry, "target_pf")) {
        node_fault(node_get(entry, "target_pf"), "give target_beta or target_pf, not both");
    } else if (targets && targets->kind == NODE_LIST && targets->count != thresholds) {
        node_fault(targets, "%s has %zu values for %zu threshold%s; give one, or one for each",
                   targets->label, targets->count, thresholds, thresholds == 1 ? "" : "s");
    }
}

static void read_target(const node *entry, size_t index, study_event *event) {
    const node *value = target_node(entry);
    event->target_beta = event->target_pf = NAN;
    if (value && value->kind == NODE_LIST) {
        value = index < value->count ? node_item(value, index) : NULL;
    }
    if (node_get(entry, "target_beta")) {
        event->has_target = read_number(value, &event->target_beta);
        event->target_pf = gsl_cdf_ugaussian_Q(event->target_beta);
    } else if (read_fraction(value, &event->target_pf)) {
        event->has_target = true;
        event->target_beta = gsl_cdf_ugaussian_Qinv(event->target_pf);
    }
    if (value && event->has_target && fabs(event->target_beta) > LARGEST_TARGET) {
        node_fault(value, "%s is %s, but a target must lie between beta = -%g and %g (pf = %.0e)",
                   value->label, node_shown(value), LARGEST_TARGET, LARGEST_TARGET,
                   gsl_cdf_ugaussian_Q(LARGEST_TARGET));
    }
}

/* The number of outputs, if it names none. */
static size_t read_output_name(const study_reader *reader, const node *entry) {
    const study_spec *study = reader->study;
    const node *value = node_get(entry, "output");
    if (!reader->outputs_named) {
        return study->output_count;
    }
    if (!value && study->output_count == 1) {
        return 0;
    }
    g_autofree char *name = read_name(node_require(entry, "output"));
    g_autofree const char **names = g_new(const char *, study->output_count);
    for (size_t i = 0; i < study->output_count; i++) {
        names[i] = study->outputs[i].name;
        if (g_strcmp0(name, names[i]) == 0) {
            return i;
        }
    }
    if (name) {
        refuse_unknown(value, "output", study->output_count, names);
    }
    return study->output_count;
}

static void read_thresholds(const study_reader *reader, const node *entry, GArray *events) {
    const size_t output = read_output_name(reader, entry);
    if (node_get(entry, "name")) {
        node_fault(entry, "only a limit_state takes a name; a threshold goes by its output's");
    }
    size_t thresholds = 0;
    for (size_t k = 0; k < entry->count; k++) {
        const bool above = g_str_equal(entry->keys[k]->text, "above");
        const node *list = entry->items[k];
        if (!above && !g_str_equal(entry->keys[k]->text, "below")) {
            continue;
        }
        const size_t count = read_items(list, MAX_EVENTS);
        if (count == 0 && list->count == 0) {
            node_fault(list, "%s has no value", list->label);
        }
        for (size_t i = 0; i < count; i++) {
            const node *value = node_item(list, i);
            study_event event = {.event = {.output = output, .above = above},
                                 .line = value->line,
                                 .is_parametric = !is_plain_number(value->text)};
            read_target(entry, thresholds++, &event);
            if (read_number(value, &event.event.threshold) &&
                output < reader->study->output_count) {
                event.name = reader->study->outputs[output].name;
                add_event(value, event, events);
            }
        }
    }
    check_targets(entry, thresholds);
}

static bool names_event(const study_spec *study, const char *name) {
    bool taken = false;
    for (size_t i = 0; i < study->output_count; i++) {
        taken = taken || g_str_equal(study->outputs[i].name, name);
    }
    for (size_t i = 0; i < study->limit_state_count; i++) {
        taken = taken || g_str_equal(study->limit_states[i].name, name);
    }
    return taken;
}

/* g, or else g2, g3 and so on. */
static char *default_name(const study_spec *study) {
    char *name = g_strdup("g");
    for (size_t number = study->limit_state_count + 1; names_event(study, name); number++) {
        g_free(name);
        name = g_strdup_printf("g%zu", number);
    }
    return name;
}

/* The arguments of a min that spans the whole of a valid formula, in any number of brackets. */
static GPtrArray *outer_min_arguments(const char *formula_source) {
    g_autoptr(GRegex) start = g_regex_new("^[\\s(]*min\\s*\\(", G_REGEX_CASELESS, 0, NULL);
    GPtrArray *arguments = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GMatchInfo) match = NULL;
    int first = 0;
    if (!g_regex_match(start, formula_source, 0, &match) ||
        !g_match_info_fetch_pos(match, 0, NULL, &first)) {
        return arguments;
    }
    const char *argument = formula_source + first;
    const char *at = argument;
    for (int depth = 1; depth > 0 && *at; at++) {
        depth += (*at == '(') - (*at == ')');
        if (depth == 0 || (depth == 1 && *at == ',')) {
            g_ptr_array_add(arguments, g_strndup(argument, (size_t)(at - argument)));
            argument = at + 1;
        }
    }
    if (at[strspn(at, ") \t\r\n")] != '\0' || arguments->len < 2) {
        g_ptr_array_set_size(arguments, 0);
    }
    return arguments;
}

static void read_modes(const study_reader *reader, const node *value,
                       study_limit_state *limit_state) {
    g_autoptr(GPtrArray) arguments = outer_min_arguments(formula_text(limit_state->formula));
    limit_state->mode_count = arguments->len;
    limit_state->modes = g_new(formula *, arguments->len);
    for (size_t m = 0; m < arguments->len; m++) {
        node mode = *value;
        mode.text = arguments->pdata[m];
        limit_state->modes[m] = read_formula(reader, &mode, true);
    }
}

void study_limit_state_clear(study_limit_state *limit_state) {
    for (size_t m = 0; m < limit_state->mode_count; m++) {
        formula_free(limit_state->modes[m]);
    }
    g_free(limit_state->modes);
    g_free(limit_state->name);
    formula_free(limit_state->formula);
}

static void read_limit_state(const study_reader *reader, const node *entry, GArray *events) {
    study_spec *study = reader->study;
    if (node_get(entry, "output") || node_get(entry, "above") || node_get(entry, "below")) {
        node_fault(entry,
                   "a limit_state fails at zero and below, and takes no output, above or below");
    }
    char *name = read_name(node_get(entry, "name"));
    if (name && names_event(study, name)) {
        node_fault(entry, "'%s' already names an output or a limit state", name);
    }
    name = name ? name : default_name(study);
    const size_t index = study->limit_state_count++;
    const node *value = node_get(entry, "limit_state");
    study_limit_state *limit_state = &study->limit_states[index];
    *limit_state = (study_limit_state){.name = name, .formula = read_formula(reader, value, true)};
    if (limit_state->formula) {
        read_modes(reader, value, limit_state);
    }
    study_event event = {
        .name = name, .event = {.output = study->output_count + index}, .line = entry->line};
    read_target(entry, 0, &event);
    check_targets(entry, 1);
    add_event(entry, event, events);
}

void read_events(const study_reader *reader) {
    study_spec *study = reader->study;
    const node *section = node_get(reader->root, "thresholds");
    const size_t count = read_items(section, MAX_EVENTS);
    g_autoptr(GArray) events = g_array_new(FALSE, FALSE, sizeof(study_event));
    study->limit_states = g_new0(study_limit_state, count);
    for (size_t i = 0; i < count; i++) {
        const node *entry = node_item(section, i);
        const size_t faults = document_fault_count(entry->owner);
        read_keys(entry, WORDS("above", "below", "output", "limit_state", "name", "target_beta",
                               "target_pf"));
        if (node_get(entry, "limit_state")) {
            read_limit_state(reader, entry, events);
        } else if (node_get(entry, "above") || node_get(entry, "below")) {
            read_thresholds(reader, entry, events);
        } else if (document_fault_count(entry->owner) == faults) {
            node_fault(entry, "a threshold needs above, below or limit_state");
        }
    }
    study->events = g_array_steal(events, &study->event_count);
}
