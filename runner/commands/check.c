#include "commands/commands.h"

#include "analysis/method_defaults.h"
#include "base/console.h"
#include "base/fault.h"
#include "model/simulator.h"
#include "report/report.h"

#include <math.h>
#include <stdio.h>

/* Typical figures, for the methods that stop when they have converged. */
enum {
    FORM_ITERATIONS = 6,
    SUBSET_LEVELS = 5
};
/* Importance sampling near a reliability index of 4 needs this many runs over the squared CoV. */
static const double IS_RELATIVE_VARIANCE = 5;

static void print_name(const char *name, long width) {
    printf("  %s%*s", name, (int)MAX(width - g_utf8_strlen(name, -1), 0) + 2, "");
}

static void print_distribution(const tr_marginal *marginal) {
    printf("%s (", tr_family_name(marginal->family));
    const char *parameter;
    for (size_t i = 0; (parameter = tr_family_parameter_name(marginal->family, i)); i++) {
        printf("%s%s %.7g", i > 0 ? ", " : "", parameter, marginal->parameters[i]);
    }
    printf(")");
    if (isfinite(marginal->lower) || isfinite(marginal->upper)) {
        printf(" truncated to [%.7g, %.7g]", marginal->lower, marginal->upper);
    }
    double mean;
    double std;
    tr_marginal_moments(marginal, &mean, &std);
    printf(": mean %.7g, std %.7g", mean, std);
}

static void print_inputs(const input_space *inputs) {
    long width = 0;
    for (size_t i = 0; i < inputs->count; i++) {
        width = MAX(width, g_utf8_strlen(inputs->all[i].name, -1));
    }
    printf("\nInputs%s\n", inputs->correlated ? ", some of them correlated" : "");
    for (size_t i = 0; i < inputs->count; i++) {
        const study_input *input = &inputs->all[i];
        print_name(input->name, width);
        if (input->is_constant) {
            printf("constant: %.7g", input->value);
        } else {
            print_distribution(&input->marginal);
        }
        printf("%s%s%s\n", input->unit ? " " : "", input->unit ? input->unit : "",
               input->in_model ? "" : "; only in limit states");
    }
}

static bool try_model(const study *plan, simulator *model, GError **error) {
    const input_space *inputs = &plan->inputs;
    g_autofree double *u = g_new0(double, inputs->model_dimension);
    g_autofree double *x = g_new(double, inputs->model_count);
    g_autofree double *y = g_new(double, plan->output_count);
    input_space_model_to_physical(inputs, 1, u, x);
    printf("\nOne run of the model, at the inputs' medians%s\n",
           plan->model.on_slurm ? ", on Slurm" : "");
    fflush(stdout);
    const run_request request = {.purpose = "check"};
    console_step("trying the model");
    if (!simulator_run(model, &request, 1, x, y, error)) {
        return false;
    }
    console_step_end();
    for (size_t i = 0; i < plan->output_count; i++) {
        const study_output *output = &plan->outputs[i];
        g_autofree char *where = simulator_whereabouts(model, i);
        if (isnan(y[i])) {
            return FAULT(error, FAULT_MODEL, "the model gives no finite number at the medians");
        }
        printf("  %s = %.10g%s%s, from %s\n", output->name, y[i], output->unit ? " " : "",
               output->unit ? output->unit : "", where);
    }
    return true;
}

/* Monte Carlo shares its runs with the validation. */
static double runs_of_method(const study *plan, study_method method) {
    const double dimension = (double)plan->inputs.model_dimension;
    double each = FORM_ITERATIONS * (dimension + 1);
    if (method.method == TR_METHOD_MC) {
        const uint64_t samples = MIN(method.samples, method.max_runs);
        const bool shares = plan->stores_validation || samples == plan->validation_size;
        return (double)(samples - (shares ? MIN(plan->validation_size, samples) : 0));
    }
    if (method.method == TR_METHOD_SORM) {
        each += dimension * (dimension + 1);
    } else if (method.method == TR_METHOD_IS) {
        each += MAX(IS_RELATIVE_VARIANCE / (method.cov * method.cov), (double)method.batch);
    } else if (method.method == TR_METHOD_SUBSET) {
        each = SUBSET_LEVELS * (double)method.samples;
    }
    return MIN(each, (double)method.max_runs) * (double)plan->event_count;
}

static double print_runs(double runs, const char *purpose) {
    if (runs > 0) {
        printf("  %10.0f  %s\n", runs, purpose);
    }
    return runs;
}

static void print_cost(const study *plan, double seconds, size_t jobs) {
    const study_design *design = &plan->design;
    const bool runs_design = design->size_count > 0 && !design->file;
    double reliability = 0;
    for (size_t i = 0; i < plan->on_model.count; i++) {
        reliability +=
            runs_of_method(plan, method_with_defaults(plan, plan->on_model.methods[i], true));
    }
    printf("\nModel runs, if none is stored yet\n");
    double runs = print_runs(runs_design ? (double)design->sizes[design->size_count - 1] : 0,
                             "for the design");
    runs += print_runs((double)plan->adaptive.budget, "for the adaptive design, at most");
    runs += print_runs((double)plan->validation_size, "for validation");
    runs += print_runs(reliability, "for reliability on the model, roughly");
    printf("  %10.0f  in all\n", runs);
    if (plan->model.kind == MODEL_FORMULA) {
        return;
    }
    const double at_once = plan->model.on_slurm ? 1 : (double)jobs;
    g_autofree char *each = console_duration(seconds);
    g_autofree char *total = console_duration(seconds * ceil(runs / at_once));
    printf("\nThe run took %s, so the study's runs need %s %s", each,
           plan->model.kind == MODEL_BATCH ? "at most" : "about", total);
    if (plan->model.on_slurm) {
        printf(" of the cluster's time.\n");
    } else {
        printf(", %zu at a time.\n", jobs);
    }
}

bool command_check(const invocation *call, GError **error) {
    g_autoptr(study) plan = study_load(call->operands[0], error);
    if (!plan || !report_check(plan, error)) {
        return false;
    }
    g_autofree char *sbatch = g_find_program_in_path("sbatch");
    if (plan->model.on_slurm && !sbatch) {
        console_warn("sbatch is not on the PATH, so the model is tried on this machine.");
        plan->model.on_slurm = false;
    }
    const simulator_options options = {.jobs = 1};
    g_autoptr(simulator) model = simulator_open(plan, &options, error);
    if (!model) {
        return false;
    }
    simulator_advise(model);
    printf("%s is a valid study.\n", plan->path);
    print_inputs(&plan->inputs);
    if (plan->design.file) {
        printf("\n%s holds %zu runs.\n", plan->design.file, plan->design.rows);
    }
    if (plan->model.kind == MODEL_NONE) {
        return true;
    }
    if (!try_model(plan, model, error)) {
        return false;
    }
    print_cost(plan, simulator_last_seconds(model), call->jobs);
    return true;
}
