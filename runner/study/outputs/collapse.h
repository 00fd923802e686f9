/* How a run shows that the structure has collapsed. */
#ifndef RUNNER_STUDY_OUTPUTS_COLLAPSE_H
#define RUNNER_STUDY_OUTPUTS_COLLAPSE_H

#include "formats/document.h"

/* A rule with both a pattern and exit statuses needs both. */
typedef struct {
    bool any;
    char *match;
    char *file; /* NULL for standard output and standard error */
    size_t exit_count;
    int *exits;
} collapse_rule;

/* `value` is NULL where the study has no such key. */
void read_collapse(const node *value, bool is_formula, collapse_rule *rule);
bool collapse_rule_is_set(const collapse_rule *rule);
void collapse_rule_clear(collapse_rule *rule);

#endif
