#include "commands/commands.h"

#include "base/console.h"
#include "base/fault.h"
#include "base/files.h"
#include "commands/print_points.h"
#include "model/simulator.h"

#include <inttypes.h>

static bool run_points(const invocation *call, const study_spec *study, point_table *points,
                       double *y, GError **error) {
    if (call->folder && !files_make_folder(call->folder, error)) {
        return false;
    }
    const simulator_options options = {.folder = call->folder,
                                       .jobs = call->has_jobs ? call->jobs : 0,
                                       .retry_failed = call->retry_failed};
    g_autoptr(simulator) model = simulator_open(study, &options, error);
    const run_request request = {.purpose = "eval",
                                 .store = call->folder != NULL,
                                 .exact = true,
                                 .collapsed = points->collapsed};
    console_step("running the model");
    if (!model || !simulator_run(model, &request, points->count, points->x, y, error)) {
        return false;
    }
    console_step_end();
    const uint64_t failed = simulator_counts(model).failed;
    if (failed > 0) {
        console_warn("%" PRIu64 " of the runs gave no result; their outputs are left empty.",
                     failed);
    }
    points->shows_status = collapse_rule_is_set(&study->model.collapse);
    return true;
}

bool command_eval(const invocation *call, GError **error) {
    g_autoptr(study_spec) study = study_load_with(call->operands[0], call->settings, false, error);
    if (!study) {
        return false;
    }
    if (study->model.kind == MODEL_NONE) {
        return FAULT(error, FAULT_INPUT,
                     "%s: this study has no model to run; `tailrank predict` evaluates one of its "
                     "saved surrogates",
                     study->path);
    }
    g_autoptr(point_table) points =
        point_table_load(call->operands[1], &study->inputs, call->keep_columns, error);
    if (!points) {
        return false;
    }
    g_autofree const char **names = g_new(const char *, study->output_count);
    for (size_t output = 0; output < study->output_count; output++) {
        names[output] = study->outputs[output].name;
    }
    g_autofree double *y = g_malloc_n(points->count, study->output_count * sizeof *y);
    return run_points(call, study, points, y, error) &&
           print_point_table(&study->inputs, points, study->output_count, names, y, error);
}
