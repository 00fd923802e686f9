/* A PCRE2 pattern, and its matches in a file of any size. ^ and $ match at each line, and a match
 * may span lines. */
#ifndef RUNNER_SOLVER_PATTERN_PATTERN_H
#define RUNNER_SOLVER_PATTERN_PATTERN_H

#include "solver/output/parsed_value.h"

#include <stdint.h>
#include <stdio.h>

typedef struct pattern pattern;

pattern *pattern_compile(const char *text, GError **error);
void pattern_free(pattern *compiled);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(pattern, pattern_free)

typedef struct {
    text_span group;  /* the first, or all of the match if the pattern has none */
    text_span around; /* the group, with the nearby part of its line */
    uint64_t offset;  /* of the group in the text */
    const char *end;  /* of the match */
    bool ends_file;   /* `around` does, without a line end */
} pattern_match;

typedef struct {
    void *context;
    void (*visit)(void *context, const pattern_match *match);
    /* If not NULL, it may change each piece of the text first. `offset` is where that will be. */
    void (*rewrite)(void *context, GString *piece, uint64_t offset);
} pattern_visitor;

bool pattern_search(const pattern *compiled, FILE *file, const pattern_visitor *visitor,
                    GError **error);
bool pattern_occurs(const pattern *compiled, FILE *file);
/* The next match in valid UTF-8, from *start on. */
bool pattern_find(const pattern *compiled, const GString *text, size_t *start, size_t *end);

#endif
