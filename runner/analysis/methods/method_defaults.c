#include "analysis/methods/method_defaults.h"

#include "analysis/cost/question.h"

#include <inttypes.h>

typedef struct {
    uint64_t mc_samples, subset_samples;
    size_t is_batch;
    double is_cov;
} method_defaults;

static const method_defaults ON_COMMAND = {10000, 1000, 100, 0.1};
static const method_defaults ON_FORMULA = {1000000, 10000, 1000, 0.05};
static const method_defaults ON_SURROGATE = {10000000, 100000, 10000, 0.01};

enum {
    MOST_IS_BATCHES = 1000,
    MOST_SUBSET_LEVELS = 100,
    /* A small batch must not cut a sampling method short. */
    LOWEST_RUN_LIMIT = 100000
};

study_method method_with_defaults(const study_spec *study, study_method method, bool on_model) {
    const method_defaults *defaults = &ON_SURROGATE;
    if (on_model) {
        defaults = study->model.kind == MODEL_FORMULA ? &ON_FORMULA : &ON_COMMAND;
    }
    const tr_form_options form = tr_form_defaults();
    uint64_t run_limit = form.max_runs;
    if (method.method == TR_METHOD_MC) {
        if (method.samples == 0) {
            const bool validated = on_model && study->validation_size > 0;
            method.samples = validated ? study->validation_size : defaults->mc_samples;
        }
        run_limit = method.samples;
    } else if (method.method == TR_METHOD_SORM) {
        /* The curvatures' own runs, on top of the search. */
        run_limit += study->inputs.dimension * (study->inputs.dimension + 1);
    } else if (method.method == TR_METHOD_IS) {
        method.batch = method.batch > 0 ? method.batch : defaults->is_batch;
        method.cov = method.cov > 0 ? method.cov : defaults->is_cov;
        run_limit = MAX(MOST_IS_BATCHES * (uint64_t)method.batch, LOWEST_RUN_LIMIT);
    } else if (method.method == TR_METHOD_SUBSET) {
        method.samples = method.samples > 0 ? method.samples : defaults->subset_samples;
        run_limit = MAX(MOST_SUBSET_LEVELS * method.samples, LOWEST_RUN_LIMIT);
    }
    if (!on_model && method.method != TR_METHOD_MC) {
        run_limit = MAX(run_limit, ON_SURROGATE.mc_samples);
    }
    method.max_runs = method.max_runs > 0 ? method.max_runs : run_limit;
    method.step = method.step > 0 ? method.step : form.step;
    method.tolerance = method.tolerance > 0 ? method.tolerance : form.tolerance;
    return method;
}

char *method_note(const study_spec *study, uint64_t seed, const study_method *method) {
    g_autofree char *key = question_key(study, seed);
    return g_strdup_printf("%s %s %" PRIu64 " %zu %g %g %g %" PRIu64,
                           tr_method_name(method->method), key, method->samples, method->batch,
                           method->cov, method->step, method->tolerance, method->max_runs);
}
