#include "analysis/cost/price.h"

#include "analysis/adaptive/adaptive.h"
#include "analysis/adaptive/budget.h"
#include "analysis/adaptive/kept_run.h"
#include "analysis/methods/method_defaults.h"
#include "analysis/runs/design.h"
#include "analysis/runs/responses.h"
#include "base/fault.h"

#include <math.h>
#include <tailrank/learner.h>

/* Typical figures, for the methods that stop when they have converged. */
enum {
    FORM_ITERATIONS = 6,
    SUBSET_LEVELS = 5,
    SUBSET_STEPS = 10,  /* of the chains in a level, one after another */
    BATCH_DIVISOR = 10, /* as in tr_learner_batch_size */
    BLOCK_NUMBERS = 1 << 20,
    MOST_TRIED_RUNS = 500 /* learning from more would make a check take minutes */
};
/* Importance sampling near a reliability index of 4 needs this many runs over the squared CoV. */
static const double IS_RELATIVE_VARIANCE = 5;

typedef struct {
    const study_spec *study;
    uint64_t seed;
    simulator *model;
    double slots;
    study_price *price;
    GError **error;
    budget_account account;
    size_t own, free, later, of_methods; /* among the stored runs that the inputs can give */
} pricing;

/* Adds so many batches, each of which waits for the one before it. */
static void add_batches(const pricing *all, step_price *step, double batches, double size) {
    step->runs += batches * size;
    step->rounds += batches * ceil(size / all->slots);
}

static void count_run(void *context, const known_run *run) {
    pricing *all = context;
    const input_space *inputs = &all->study->inputs;
    g_autofree double *u = g_new0(double, inputs->model_dimension + 1);
    /* A sweep or an optimisation moves the constants too. */
    (all->study->sizing.kind == SIZING_NONE ? input_space_model_match
                                            : input_space_model_to_standard)(inputs, 1, run->x, u);
    bool possible = true;
    for (size_t i = 0; i < inputs->model_dimension; i++) {
        possible = possible && isfinite(u[i]);
    }
    const run_claim claim = budget_claim(&all->account, run);
    all->price->stored++;
    all->own += claim == RUN_IS_OWN;
    all->free += claim == RUN_IS_FREE && possible;
    all->later += claim == RUN_IS_LATER;
    static const char *const SEARCHES[] = {"form", "sorm", "is", "subset", NULL};
    all->of_methods += possible && run->purpose && g_strv_contains(SEARCHES, run->purpose);
    if (claim == RUN_IS_OWN && run->would_retry) {
        add_batches(all, &all->price->adaptive, 1, 1);
    }
}

/* u: model_dimension x count. */
static bool price_points(const pricing *all, size_t count, const double *u, step_price *step) {
    const input_space *inputs = &all->study->inputs;
    g_autofree double *x = g_malloc_n(count, inputs->model_count * sizeof *x);
    input_space_model_to_physical(inputs, count, u, x);
    size_t missing = 0;
    if (!simulator_count_missing(all->model, count, x, &missing, all->error)) {
        return false;
    }
    add_batches(all, step, 1, (double)missing);
    all->price->serving += count - missing;
    return true;
}

static bool price_design(const pricing *all) {
    const study_design *design = &all->study->design;
    if (design->size_count == 0 || design->file) {
        return true;
    }
    const size_t count = design->sizes[design->size_count - 1];
    if (all->price->stored == 0) {
        add_batches(all, &all->price->design, 1, (double)count);
        return true;
    }
    g_autofree double *u = design_points(all->study, all->seed, count, all->error);
    return u && price_points(all, count, u, &all->price->design);
}

/* Points `first` to `end` of the sample that validation and Monte Carlo share. Stored runs come
 * from its start, so no more need be looked up than there are of those. */
static bool price_sample(const pricing *all, uint64_t first, uint64_t end, step_price *step) {
    const input_space *inputs = &all->study->inputs;
    const size_t rows = responses_dimension(all->study);
    const size_t block = MAX(1, BLOCK_NUMBERS / (rows + inputs->model_count));
    const uint64_t looked_up = MIN(end, all->price->stored);
    g_autofree double *u = g_malloc_n(block, rows * sizeof *u);
    for (; first < looked_up; first += MIN(block, looked_up - first)) {
        const size_t count = MIN(block, looked_up - first);
        tr_random_normal(analysis_stream(all->seed, STREAM_SAMPLE), rows, first, count, u);
        if (!price_points(all, count, u, step)) {
            return false;
        }
    }
    add_batches(all, step, 1, (double)(end - MIN(first, end)));
    return true;
}

typedef struct {
    const pricing *all;
    tr_learner *learner;
    tr_status status;
} trial;

static void learn_free_run(void *context, const known_run *run) {
    trial *tried = context;
    const study_spec *study = tried->all->study;
    g_autofree double *u = g_new(double, study->inputs.model_dimension);
    input_space_model_match(&study->inputs, 1, run->x, u);
    if (tried->status == TR_OK && isfinite(u[0]) &&
        budget_claim(&tried->all->account, run) == RUN_IS_FREE) {
        tried->status = learner_add_known_run(tried->learner, study, u, run);
    }
}

/* Takes the first step of the adaptive design's loop, where that has only free runs to go by. */
static bool stored_runs_suffice(const pricing *all) {
    const study_spec *study = all->study;
    const study_adaptive *adaptive = &study->adaptive;
    if (all->own > 0 || all->free == 0 || all->free > MOST_TRIED_RUNS ||
        study->design.size_count > 0 || study->sizing.kind != SIZING_NONE ||
        (adaptive->precision == 0 && all->free < adaptive->budget)) {
        return false;
    }
    trial tried = {.all = all};
    tried.status = adaptive_create_learner(study, all->seed, &tried.learner);
    g_autoptr(GError) ignored = NULL;
    bool suffice = tried.status == TR_OK;
    if (suffice) {
        tr_learner_set_budget(tried.learner, adaptive->budget);
        const double precision =
            adaptive->precision > 0 ? adaptive->precision : all->account.enough;
        suffice = simulator_list(all->model, learn_free_run, &tried, &ignored) &&
                  tried.status == TR_OK &&
                  tr_learner_set_precision(tried.learner, precision) == TR_OK &&
                  tr_learner_update(tried.learner) == TR_OK &&
                  tr_learner_is_precise(tried.learner) && adaptive_may_stop(study, tried.learner);
    }
    tr_learner_free(tried.learner);
    return suffice;
}

static bool price_adaptive(pricing *all) {
    budget_count_own(&all->account, all->own);
    const study_adaptive *adaptive = &all->study->adaptive;
    study_price *price = all->price;
    const size_t end = all->account.finished || stored_runs_suffice(all) ? 0 : adaptive->budget;
    tr_learner *learner = NULL;
    if (!fault_check(tr_learner_create(all->study->inputs.model_dimension, 1, NULL,
                                       tr_stream_from_seed(0), &learner),
                     all->error)) {
        return false;
    }
    const size_t first_design = tr_learner_batch_size(learner);
    tr_learner_free(learner);
    size_t known = all->own + all->free + (size_t)price->design.runs + all->study->design.rows;
    for (size_t spent = all->own; spent < end;) {
        const size_t shortfall = first_design - MIN(first_design, known);
        size_t size = shortfall > 0 ? shortfall : MAX(1, spent / BATCH_DIVISOR);
        if (adaptive->batch > 0) {
            size = (MAX(shortfall, 1) + adaptive->batch - 1) / adaptive->batch * adaptive->batch;
        }
        size = MIN(size, end - spent);
        add_batches(all, &price->adaptive, 1, (double)size);
        spent += size;
        known += size;
    }
    price->adaptive_rounds_unbatched = ceil(price->adaptive.runs / all->slots);
    if (adaptive->asynchronous) {
        price->adaptive.rounds = price->adaptive_rounds_unbatched;
    }
    price->may_stop_early = end > all->own && (all->free > 0 || adaptive->precision > 0);
    return true;
}

static step_price price_search(const pricing *all, study_method method) {
    const double dimension = (double)all->study->inputs.model_dimension;
    step_price each = {0};
    if (method.method == TR_METHOD_SUBSET) {
        add_batches(all, &each, 1, (double)method.samples);
        add_batches(all, &each, (SUBSET_LEVELS - 1) * SUBSET_STEPS,
                    (double)method.samples / SUBSET_STEPS);
        return each;
    }
    add_batches(all, &each, FORM_ITERATIONS, dimension);
    add_batches(all, &each, FORM_ITERATIONS, 1);
    if (method.method == TR_METHOD_SORM) {
        add_batches(all, &each, 1, dimension * (dimension + 1));
    } else if (method.method == TR_METHOD_IS) {
        const double batch = (double)method.batch;
        add_batches(all, &each, MAX(IS_RELATIVE_VARIANCE / (method.cov * method.cov) / batch, 1),
                    batch);
    }
    return each;
}

/* Monte Carlo shares its runs with the validation. */
static bool price_method(const pricing *all, const study_method *asked, bool *uses_stored) {
    const study_spec *study = all->study;
    const study_method method = method_with_defaults(study, *asked, true);
    step_price *step = &all->price->methods;
    if (method.method == TR_METHOD_MC) {
        const uint64_t samples = MIN(method.samples, method.max_runs);
        const bool shares = study->stores_validation || samples == study->validation_size;
        return price_sample(all, shares ? study->validation_size : 0, samples, step);
    }
    g_autofree char *name = method_note(study, all->seed, asked);
    g_autofree char *finished = simulator_note(all->model, name);
    const bool samples = method.method == TR_METHOD_IS || method.method == TR_METHOD_SUBSET;
    if (finished && !(samples && study->model.kind == MODEL_FORMULA)) {
        *uses_stored = true;
        return true;
    }
    const step_price each = price_search(all, method);
    const double times = (double)study->event_count * fmin(1, (double)method.max_runs / each.runs);
    step->runs += times * each.runs;
    step->rounds += times * each.rounds;
    return true;
}

static bool price_steps(pricing *all) {
    const study_spec *study = all->study;
    study_price *price = all->price;
    bool sound = simulator_list(all->model, count_run, all, all->error) && price_design(all) &&
                 (!study->adaptive.asked || price_adaptive(all)) &&
                 price_sample(all, 0, study->validation_size, &price->validation);
    bool uses_stored = false;
    for (size_t m = 0; m < study->on_model.count && sound; m++) {
        sound = price_method(all, &study->on_model.methods[m], &uses_stored);
    }
    price->serving = study->adaptive.asked ? all->own + all->free + all->later
                                           : price->serving + (uses_stored ? all->of_methods : 0);
    /* Without a shared surrogate, the methods run at each point of a sweep. */
    if (study->sizing.kind == SIZING_SWEEP && !study->adaptive.asked) {
        price->methods.runs *= (double)study->sizing.point_count + 1;
        price->methods.rounds *= (double)study->sizing.point_count + 1;
    }
    return sound;
}

bool price_study(const study_spec *study, uint64_t seed, simulator *model, const char *folder,
                 size_t slots, study_price *price, GError **error) {
    *price = (study_price){0};
    pricing all = {.study = study,
                   .seed = seed,
                   .model = model,
                   .slots = (double)slots,
                   .price = price,
                   .error = error,
                   .account = budget_open(study, seed, model, folder)};
    const bool sound = price_steps(&all);
    budget_clear(&all.account);
    return sound;
}
