/* The adaptive design's runs, a batch at a time. */
#include "analysis/adaptive/loop.h"

#include "base/fault.h"

#include <math.h>
#include <string.h>

enum {
    /* Stored runs that the learner did not propose are learnt in steps of this fraction. */
    STEP_DIVISOR = 10
};

/* In standard space. The learner takes a run that is this near for the point that it proposed. */
static const double SAME_PROPOSAL = 1e-5;

static const known_run *own_run(const learning_loop *loop, size_t index) {
    return index < loop->own->len ? &((const kept_run *)loop->own->pdata[index])->run : NULL;
}

typedef struct {
    const study_spec *study;
    uint64_t first;
    GPtrArray *runs; /* kept_run, in the order asked */
} batch;

static void keep_run(void *context, const known_run *run) {
    const batch *runs = context;
    void **slot = &runs->runs->pdata[run->position - runs->first];
    kept_run_free(*slot);
    *slot = kept_run_new(runs->study, run);
}

/* Stored points go through the simulator too, which retries those without a result if it is asked
 * to. u: the learner's proposals, or NULL. */
static bool run_and_learn(learning_loop *loop, size_t count, const double *x, const double *u) {
    g_autoptr(GPtrArray) runs = g_ptr_array_new_with_free_func(kept_run_free);
    g_ptr_array_set_size(runs, (int)count);
    run_request request = loop_request(loop);
    batch collected = {loop->study, request.done, runs};
    request.visit = keep_run;
    request.context = &collected;
    g_autofree double *y = g_malloc_n(count, loop->study->output_count * sizeof *y);
    if (!simulator_run(loop->analysis->simulator, &request, count, x, y, loop->analysis->error)) {
        return false;
    }
    loop->spent += count;
    loop->position += count;
    for (size_t k = 0; k < count; k++) {
        const kept_run *kept = runs->pdata[k];
        if (kept && !loop_learn(loop, &kept->run, u ? u + k : NULL, count)) {
            return false;
        }
    }
    return true;
}

static void put_point(const learning_loop *loop, const double *point, size_t count, size_t k,
                      double *x) {
    for (size_t i = 0; i < loop->study->inputs.model_count; i++) {
        x[i * count + k] = point[i];
    }
}

static bool learn_own_as_they_are(learning_loop *loop) {
    const size_t wanted = tr_learner_is_ready(loop->task->learner)
                              ? MAX(1, loop->spent / STEP_DIVISOR)
                              : tr_learner_batch_size(loop->task->learner);
    const size_t count = MIN(wanted, loop->own->len - loop->own_used);
    g_autofree double *x = g_malloc_n(count, loop->study->inputs.model_count * sizeof *x);
    for (size_t k = 0; k < count; k++) {
        put_point(loop, own_run(loop, loop->own_used++)->x, count, k, x);
    }
    if (!run_and_learn(loop, count, x, NULL)) {
        return false;
    }
    if (loop->own_used == loop->own->len) {
        loop->position = MAX(loop->position, own_run(loop, loop->own_used - 1)->position + 1);
    }
    return true;
}

static bool is_same_point(const learning_loop *loop, const double *stored, const double *x,
                          size_t stride) {
    const size_t rows = loop->study->inputs.model_count;
    g_autofree double *point = g_new(double, rows);
    for (size_t i = 0; i < rows; i++) {
        point[i] = x[i * stride];
    }
    if (memcmp(point, stored, rows * sizeof *point) == 0) {
        return true;
    }
    g_autofree double *a = g_new(double, loop->dimension);
    g_autofree double *b = g_new(double, loop->dimension);
    bool same = loop_to_standard(loop, stored, a) && loop_to_standard(loop, point, b);
    for (size_t i = 0; same && i < loop->dimension; i++) {
        same = fabs(a[i] - b[i]) <= SAME_PROPOSAL;
    }
    return same;
}

/* Puts the stored points in the place of their proposals. False if one differs, or if the others
 * would cost more than is left. */
static bool take_stored_points(learning_loop *loop, size_t count, double *x) {
    size_t next = loop->own_used;
    for (size_t k = 0; k < count; k++) {
        const known_run *stored = own_run(loop, next);
        if (stored && stored->position <= loop->position + k) {
            if (!is_same_point(loop, stored->x, x + k, count)) {
                return false;
            }
            put_point(loop, stored->x, count, k, x);
            next++;
        }
    }
    if (count - (next - loop->own_used) > loop_allowance(loop)) {
        return false;
    }
    loop->own_used = next;
    return true;
}

static size_t batch_size(const learning_loop *loop) {
    const size_t advised = tr_learner_batch_size(loop->task->learner);
    const size_t chosen = loop->study->adaptive.batch;
    size_t size = chosen > 0 ? chosen : advised;
    if (chosen > 0 && !tr_learner_is_ready(loop->task->learner)) {
        size = (advised + chosen - 1) / chosen * chosen;
    }
    return MIN(size, loop->own->len - loop->own_used + loop_allowance(loop));
}

bool loop_run_batch(learning_loop *loop) {
    if (!loop->is_in_step && loop->own_used < loop->own->len) {
        return learn_own_as_they_are(loop);
    }
    const size_t count = batch_size(loop);
    g_autofree double *u = g_malloc_n(count, loop->dimension * sizeof *u);
    g_autofree double *x = g_malloc_n(count, loop->study->inputs.model_count * sizeof *x);
    if (!fault_check(tr_learner_propose(loop->task->learner, 0, NULL, count, u),
                     loop->analysis->error)) {
        return false;
    }
    loop_to_model(loop, count, u, x);
    if (take_stored_points(loop, count, x)) {
        return run_and_learn(loop, count, x, u);
    }
    loop->is_in_step = false;
    return learn_own_as_they_are(loop);
}
