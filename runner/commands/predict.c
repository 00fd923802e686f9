#include "commands/commands.h"

#include "analysis/runs/design.h"
#include "base/console.h"
#include "base/fault.h"
#include "commands/print_points.h"
#include "study/saved/saved.h"

static void warn_of_far_points(const char *path, const input_space *inputs,
                               const point_table *points, const double *u) {
    const study_input *input = NULL;
    const size_t k = design_find_far_point(inputs, points->count, u, &input);
    if (k < points->count) {
        console_warn("%s:%d: %s is so far in its tail that the surrogate cannot be trusted there. "
                     "Later lines may be too.",
                     path, points->lines[k], input->name);
    }
    static const double most_misfit = 0.1;
    const size_t rough = point_table_find_rough_field(inputs, points, most_misfit);
    if (rough < points->count) {
        console_warn(
            "%s:%d: a field has detail that its terms lack, and that the surrogate does not "
            "see. Later lines may too.",
            path, points->lines[rough]);
    }
}

bool command_predict(const invocation *call, GError **error) {
    g_autoptr(saved_surrogate) saved = saved_surrogate_load(call->operands[0], error);
    if (!saved) {
        return false;
    }
    const input_space *inputs = &saved->inputs;
    g_autoptr(point_table) points =
        point_table_load(call->operands[1], inputs, call->keep_columns, error);
    if (!points) {
        return false;
    }
    g_autofree double *u = g_malloc_n(points->count, inputs->model_dimension * sizeof *u);
    g_autofree double *y = g_new(double, points->count);
    if (!point_table_to_standard(call->operands[1], inputs, points, u, error)) {
        return false;
    }
    warn_of_far_points(call->operands[1], inputs, points, u);
    const tr_model model = any_surrogate_model(&saved->surrogate);
    const char *const name = saved->output;
    return fault_check(model.evaluate(model.context, points->count, u, y), error) &&
           print_point_table(inputs, points, 1, &name, y, error);
}
