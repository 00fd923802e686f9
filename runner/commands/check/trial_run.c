#include "commands/check/parts.h"

#include "base/console.h"
#include "base/fault.h"

#include <math.h>
#include <stdio.h>

bool check_try_model(const study_spec *study, simulator *model, GError **error) {
    const input_space *inputs = &study->inputs;
    g_autofree double *u = g_new0(double, inputs->model_dimension);
    g_autofree double *x = g_new(double, inputs->model_count);
    g_autofree double *y = g_new(double, study->output_count);
    input_space_model_to_physical(inputs, 1, u, x);
    printf("\nOne run of the model, at the inputs' medians%s\n",
           study->model.on_slurm ? ", on Slurm" : "");
    fflush(stdout);
    const run_request request = {.purpose = "check"};
    console_step("trying the model");
    if (!simulator_run(model, &request, 1, x, y, error)) {
        return false;
    }
    console_step_end();
    for (size_t i = 0; i < study->output_count; i++) {
        const study_output *output = &study->outputs[i];
        g_autofree char *where = simulator_whereabouts(model, i);
        if (isnan(y[i])) {
            return FAULT(error, FAULT_MODEL, "the model gives no finite number at the medians");
        }
        printf("  %s = %.10g%s%s, from %s\n", output->name, y[i], output->unit ? " " : "",
               output->unit ? output->unit : "", where);
    }
    return true;
}
