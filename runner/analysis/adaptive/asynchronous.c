/* The adaptive design's runs, a new one whenever one ends. */
#include "analysis/adaptive/loop.h"

#include "base/fault.h"

static void keep_run(void *context, const known_run *run) {
    const learning_loop *loop = context;
    for (guint i = 0; i < loop->pending->len; i++) {
        pending_run *pending = &g_array_index(loop->pending, pending_run, i);
        if (pending->position == run->position && !pending->ended) {
            pending->ended = kept_run_new(loop->study, run);
        }
    }
}

static bool fill_slots(learning_loop *loop) {
    simulator *model = loop->analysis->simulator;
    const size_t pending = loop->pending->len;
    const size_t slots = simulator_slots(model);
    const size_t count = MIN(slots - MIN(slots, pending), loop_allowance(loop));
    if (count == 0) {
        return true;
    }
    g_autofree double *running = g_malloc_n(pending, loop->dimension * sizeof *running);
    for (size_t k = 0; k < pending; k++) {
        for (size_t i = 0; i < loop->dimension; i++) {
            running[i * pending + k] = g_array_index(loop->pending, pending_run, k).u[i];
        }
    }
    g_autofree double *u = g_malloc_n(count, loop->dimension * sizeof *u);
    bool sound = fault_check(tr_learner_propose(loop->task->learner, pending, running, count, u),
                             loop->analysis->error);
    g_autofree double *x = g_new(double, loop->study->inputs.model_count);
    for (size_t k = 0; k < count && sound; k++) {
        run_request request = loop_request(loop);
        request.visit = keep_run;
        request.context = loop;
        const pending_run next = {loop->position++, g_new(double, loop->dimension), NULL};
        for (size_t i = 0; i < loop->dimension; i++) {
            next.u[i] = u[i * count + k];
        }
        g_array_append_val(loop->pending, next);
        loop->spent++;
        loop_to_model(loop, 1, next.u, x);
        sound = simulator_submit(model, &request, x, loop->analysis->error);
    }
    return sound;
}

bool loop_run_asynchronously(learning_loop *loop, bool starts_more) {
    bool sound = (!starts_more || fill_slots(loop)) &&
                 simulator_collect(loop->analysis->simulator, true, loop->analysis->error);
    for (guint i = 0; sound && i < loop->pending->len;) {
        const pending_run *pending = &g_array_index(loop->pending, pending_run, i);
        if (pending->ended) {
            sound = loop_learn(loop, &pending->ended->run, pending->u, 1);
            g_array_remove_index(loop->pending, i);
        } else {
            i++;
        }
    }
    return sound;
}
