/* Holds a run that has ended against the study's `collapse`. */
#ifndef RUNNER_SOLVER_PATTERN_COLLAPSE_SIGN_H
#define RUNNER_SOLVER_PATTERN_COLLAPSE_SIGN_H

#include "executor/job.h"
#include "solver/pattern/pattern.h"
#include "study/outputs/collapse.h"

/* `message` is the rule's pattern, or NULL. */
bool run_shows_collapse(const collapse_rule *rule, const pattern *message, const solver_job *job,
                        bool has_result);

#endif
