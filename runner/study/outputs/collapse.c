#include "study/outputs/collapse.h"

#include "study/outputs/read_rule.h"

enum {
    LARGEST_EXIT_STATUS = 255
};

static void read_exits(const node *list, collapse_rule *rule) {
    rule->exit_count = read_items(list, LARGEST_EXIT_STATUS);
    rule->exits = g_new0(int, rule->exit_count);
    for (size_t i = 0; i < rule->exit_count; i++) {
        size_t status = 0;
        read_size(node_item(list, i), 1, LARGEST_EXIT_STATUS, &status);
        rule->exits[i] = (int)status;
    }
}

void read_collapse(const node *value, bool is_formula, collapse_rule *rule) {
    if (!value) {
        return;
    }
    rule->any = value->kind == NODE_SCALAR && g_ascii_strcasecmp(value->text, "any") == 0;
    if (rule->any) {
        return;
    }
    if (is_formula) {
        node_fault(value, "a formula takes only 'collapse: any', for where it is not finite");
        return;
    }
    const size_t faults = document_fault_count(value->owner);
    if (value->kind == NODE_MAPPING && read_keys(value, WORDS("match", "file", "exit"))) {
        rule->match = read_pattern(node_get(value, "match"));
        rule->file = read_run_path(node_get(value, "file"));
        read_exits(node_get(value, "exit"), rule);
    }
    if (document_fault_count(value->owner) > faults) {
        return;
    }
    if (!collapse_rule_is_set(rule)) {
        node_fault(value, "collapse must be any, {match: PATTERN} or {exit: [STATUS]}");
    } else if (rule->file && !rule->match) {
        node_fault(value, "collapse has a file, but no match to look for in it");
    }
}

bool collapse_rule_is_set(const collapse_rule *rule) {
    return rule->any || rule->match || rule->exit_count > 0;
}

void collapse_rule_clear(collapse_rule *rule) {
    g_free(rule->match);
    g_free(rule->file);
    g_free(rule->exits);
}
