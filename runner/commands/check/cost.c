#include "commands/check/parts.h"

#include "analysis/methods/method_defaults.h"
#include "base/console.h"

#include <math.h>
#include <stdio.h>

/* Typical figures, for the methods that stop when they have converged. */
enum {
    FORM_ITERATIONS = 6,
    SUBSET_LEVELS = 5
};
/* Importance sampling near a reliability index of 4 needs this many runs over the squared CoV. */
static const double IS_RELATIVE_VARIANCE = 5;

/* Monte Carlo shares its runs with the validation. */
static double runs_of_method(const study_spec *study, study_method method) {
    const double dimension = (double)study->inputs.model_dimension;
    double each = FORM_ITERATIONS * (dimension + 1);
    if (method.method == TR_METHOD_MC) {
        const uint64_t samples = MIN(method.samples, method.max_runs);
        const bool shares = study->stores_validation || samples == study->validation_size;
        return (double)(samples - (shares ? MIN(study->validation_size, samples) : 0));
    }
    if (method.method == TR_METHOD_SORM) {
        each += dimension * (dimension + 1);
    } else if (method.method == TR_METHOD_IS) {
        each += MAX(IS_RELATIVE_VARIANCE / (method.cov * method.cov), (double)method.batch);
    } else if (method.method == TR_METHOD_SUBSET) {
        each = SUBSET_LEVELS * (double)method.samples;
    }
    return MIN(each, (double)method.max_runs) * (double)study->event_count;
}

static double print_runs(double runs, const char *purpose) {
    if (runs > 0) {
        printf("  %10.0f  %s\n", runs, purpose);
    }
    return runs;
}

void check_print_cost(const study_spec *study, double seconds, size_t jobs) {
    const study_design *design = &study->design;
    const bool runs_design = design->size_count > 0 && !design->file;
    double reliability = 0;
    for (size_t i = 0; i < study->on_model.count; i++) {
        reliability +=
            runs_of_method(study, method_with_defaults(study, study->on_model.methods[i], true));
    }
    printf("\nModel runs, if none is stored yet\n");
    double runs = print_runs(runs_design ? (double)design->sizes[design->size_count - 1] : 0,
                             "for the design");
    runs += print_runs((double)study->adaptive.budget, "for the adaptive design, at most");
    runs += print_runs((double)study->validation_size, "for validation");
    runs += print_runs(reliability, "for reliability on the model, roughly");
    printf("  %10.0f  in all\n", runs);
    if (study->model.kind == MODEL_FORMULA) {
        return;
    }
    const double at_once = study->model.on_slurm ? 1 : (double)jobs;
    g_autofree char *each = console_duration(seconds);
    g_autofree char *total = console_duration(seconds * ceil(runs / at_once));
    printf("\nThe run took %s, so the study's runs need %s %s", each,
           study->model.kind == MODEL_BATCH ? "at most" : "about", total);
    if (study->model.on_slurm) {
        printf(" of the cluster's time.\n");
    } else {
        printf(", %zu at a time.\n", jobs);
    }
}
