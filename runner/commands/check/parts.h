/* The parts of what `tailrank check` prints. */
#ifndef RUNNER_COMMANDS_CHECK_PARTS_H
#define RUNNER_COMMANDS_CHECK_PARTS_H

#include "model/simulator.h"

void check_print_inputs(const input_space *inputs);
/* Runs the model once, at the inputs' medians. */
bool check_try_model(const study_spec *study, simulator *model, GError **error);
/* After the trial run: the runs and the time that the study needs, beyond those in `folder`. */
bool check_print_cost(const study_spec *study, uint64_t seed, simulator *model, const char *folder,
                      GError **error);

#endif
