/* The `thresholds` section. */
#include "base/limits.h"
#include "study/sections.h"

static void add_event(const node *where, study_event event, GArray *events) {
    if (events->len >= MAX_EVENTS) {
        node_fault(where, "there are more thresholds than the limit of %d", MAX_EVENTS);
        return;
    }
    for (size_t i = 0; i < events->len; i++) {
        const study_event *other = &g_array_index(events, study_event, i);
        if (other->event.output == event.event.output && other->event.above == event.event.above &&
            other->event.threshold == event.event.threshold) {
            node_fault(where, "the threshold %s is given twice; it is also on line %d",
                       node_shown(where), other->line);
            return;
        }
    }
    g_array_append_val(events, event);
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
            study_event event = {.event = {.output = output, .above = above}, .line = value->line};
            if (read_number(value, &event.event.threshold) &&
                output < reader->study->output_count) {
                event.name = reader->study->outputs[output].name;
                add_event(value, event, events);
            }
        }
    }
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
    study->limit_states[index] =
        (study_limit_state){name, read_formula(reader, node_get(entry, "limit_state"), true)};
    add_event(entry, (study_event){name, {.output = study->output_count + index}, entry->line},
              events);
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
        read_keys(entry, WORDS("above", "below", "output", "limit_state", "name"));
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
