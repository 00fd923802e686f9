#include "commands/commands.h"

#include "analysis/runs/design.h"
#include "base/fault.h"
#include "base/limits.h"
#include "commands/print_points.h"

bool command_sample(const invocation *call, GError **error) {
    g_autoptr(study_spec) study = study_load_with(call->operands[0], call->settings, true, error);
    if (!study) {
        return false;
    }
    const input_space *inputs = &study->inputs;
    const size_t count = call->count;
    if (count > MAX_DESIGN_VALUES / inputs->model_count) {
        return FAULT(error, FAULT_INPUT, "-n %zu is too large: the limit for %zu inputs is %zu",
                     count, inputs->model_count, MAX_DESIGN_VALUES / inputs->model_count);
    }
    g_autofree double *u =
        design_points(study, call->has_seed ? call->seed : study->seed, count, error);
    if (!u) {
        return false;
    }
    g_autofree double *x = g_malloc_n(count, inputs->model_count * sizeof *x);
    input_space_model_to_physical(inputs, count, u, x);
    return print_points(inputs, count, x, 0, NULL, NULL, error);
}
