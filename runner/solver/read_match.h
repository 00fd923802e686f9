/* An output found by `match`. */
#ifndef RUNNER_SOLVER_READ_MATCH_H
#define RUNNER_SOLVER_READ_MATCH_H

#include "solver/parsed_value.h"

#define NO_MATCH_CAUSE "nothing matches the pattern"

typedef struct pattern pattern;

pattern *pattern_compile(const char *text, GError **error);
void pattern_free(pattern *compiled);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(pattern, pattern_free)

/* The first group of the last match, or all of it if the pattern has no group. ^ and $ match at
 * each line, and a match may span lines. */
bool read_match(FILE *file, const pattern *compiled, parsed_value *found, GError **error);

#endif
