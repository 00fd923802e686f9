#include "commands/commands.h"

#include "base/console.h"
#include "base/fault.h"
#include "base/files.h"
#include "commands/print_points.h"
#include "model/simulator.h"
#include "study/points.h"

#include <inttypes.h>

static bool run_points(const invocation *call, const study *plan, const point_table *points,
                       double *y, GError **error) {
    if (call->folder && !files_make_folder(call->folder, error)) {
        return false;
    }
    const simulator_options options = {
        .folder = call->folder, .jobs = call->jobs, .retry_failed = call->retry_failed};
    g_autoptr(simulator) model = simulator_open(plan, &options, error);
    const run_request request = {.purpose = "eval", .store = call->folder != NULL};
    console_step("running the model");
    if (!model || !simulator_run(model, &request, points->count, points->x, y, error)) {
        return false;
    }
    console_step_end();
    const uint64_t failed = simulator_counts(model).failed;
    if (failed > 0) {
        console_warn("%" PRIu64 " of the runs failed; their outputs are left empty.", failed);
    }
    return true;
}

bool command_eval(const invocation *call, GError **error) {
    g_autoptr(study) plan = study_load(call->operands[0], error);
    if (!plan) {
        return false;
    }
    if (plan->model.kind == MODEL_NONE) {
        return FAULT(error, FAULT_INPUT,
                     "%s: this study has no model to run; `tailrank predict` evaluates one of its "
                     "saved surrogates",
                     plan->path);
    }
    g_autoptr(point_table) points = point_table_load(call->operands[1], &plan->inputs, error);
    if (!points) {
        return false;
    }
    g_autofree const char **names = g_new(const char *, plan->output_count);
    for (size_t output = 0; output < plan->output_count; output++) {
        names[output] = plan->outputs[output].name;
    }
    g_autofree double *y = g_malloc_n(points->count, plan->output_count * sizeof *y);
    return run_points(call, plan, points, y, error) &&
           print_points(&plan->inputs, points->count, points->x, plan->output_count, names, y,
                        error);
}
