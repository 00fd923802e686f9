#include "analysis/adaptive/loop.h"

#include "analysis/results/estimate_text.h"
#include "base/console.h"
#include "base/fault.h"
#include "base/interrupt.h"

#include <math.h>

enum {
    PROBING_RUNS = 10
};

/* Slots that stood idle for more than this share, and this long, are worth a word. */
static const double IDLE_SHARE = 0.4;
static const double IDLE_SECONDS = 2;

size_t loop_allowance(const learning_loop *loop) {
    const size_t budget = loop->study->adaptive.budget;
    const size_t paid = loop->spent + (loop->own->len - loop->own_used);
    return loop->account.finished ? 0 : budget - MIN(budget, paid);
}

run_request loop_request(const learning_loop *loop) {
    const size_t left = loop->own->len - loop->own_used + loop_allowance(loop);
    return (run_request){.purpose = ADAPTIVE_PURPOSE,
                         .store = true,
                         .done = loop->position,
                         .total = loop->position + left};
}

static bool report_progress(void *context, double done, double total) {
    (void)done;
    (void)total;
    const learning_loop *loop = context;
    const tr_progress shown = console_progress_callback();
    return shown.report(shown.context, (double)(loop->position - loop->pending->len),
                        (double)MAX(loop_request(loop).total, 1));
}

static bool check_interrupt(void *context, double done, double total) {
    (void)context;
    (void)done;
    (void)total;
    g_autoptr(GError) stopped = NULL;
    return interrupt_check(&stopped);
}

static tr_estimate estimate_so_far(const learning_loop *loop, size_t event) {
    tr_estimate estimate = tr_learner_estimate(loop->task->learner, event);
    estimate.runs = loop->outcome->runs;
    estimate.failed_runs = loop->outcome->without_result;
    return estimate;
}

static void record_step(const learning_loop *loop) {
    g_autoptr(GString) lines = g_string_new(NULL);
    for (size_t e = 0; e < loop->study->event_count; e++) {
        const adaptive_row row = {e, estimate_so_far(loop, e)};
        g_array_append_val(loop->outcome->history, row);
        estimate_append_line(lines, loop->study, e, &row.estimate,
                             (estimate_status)row.estimate.verdict);
    }
    console_estimates(lines->str);
    const tr_estimate first = estimate_so_far(loop, 0);
    g_autofree char *brief = estimate_in_brief(&first);
    console_detail(brief);
}

/* With stored runs to start from, a study needs no more than to be as precise as the last one. The
 * rule waits for as many runs as the budget, which in a fresh folder is the end. */
static bool stops_when_enough(const learning_loop *loop) {
    return loop->study->adaptive.precision == 0 && loop->free_runs > 0 &&
           loop->outcome->runs + loop->pending->len >= loop->study->adaptive.budget;
}

static bool update(learning_loop *loop, bool *is_enough) {
    const learning_task *task = loop->task;
    const double precision =
        stops_when_enough(loop) ? loop->account.enough : loop->study->adaptive.precision;
    GError **error = loop->analysis->error;
    bool settled = true;
    if (!fault_check(tr_learner_set_precision(task->learner, loop->is_unsettled ? 0 : precision),
                     error) ||
        !fault_check(tr_learner_update(task->learner), error)) {
        return false;
    }
    const bool precise = tr_learner_is_precise(task->learner);
    if (task->after_step && !task->after_step(task->context, &settled, error)) {
        return false;
    }
    loop->is_unsettled = !settled;
    *is_enough = precise && settled;
    return true;
}

static bool spend(learning_loop *loop) {
    for (bool sound = true; sound;) {
        bool is_enough = false;
        if (!update(loop, &is_enough)) {
            return false;
        }
        const bool replays = loop->own_used < loop->own->len;
        const bool starts_more = !is_enough && loop_allowance(loop) > 0;
        if (!replays && !starts_more && loop->pending->len == 0) {
            return true;
        }
        if (tr_learner_is_ready(loop->task->learner)) {
            record_step(loop);
        }
        sound = loop->study->adaptive.asynchronous && !replays
                    ? loop_run_asynchronously(loop, starts_more)
                    : loop_run_batch(loop);
    }
    return false;
}

/* A study that stopped for being as precise as the last one sets no new mark, or each edit would
 * widen the intervals a little more. */
static bool close_account(learning_loop *loop) {
    const size_t events =
        loop->task->event_count ? loop->task->event_count : loop->study->event_count;
    if (!loop->account.finished && tr_learner_is_ready(loop->task->learner) &&
        (loop->study->adaptive.precision > 0 || (loop->spent > 0 && loop_allowance(loop) == 0))) {
        if (!fault_check(tr_learner_sample_closely(loop->task->learner), loop->analysis->error)) {
            return false;
        }
        double widest = 0;
        bool all_ok = true;
        for (size_t e = 0; e < events; e++) {
            const tr_estimate estimate = tr_learner_estimate(loop->task->learner, e);
            widest = fmax(widest, estimate_halfwidth(&estimate));
            all_ok = all_ok && estimate.verdict == TR_VERDICT_OK;
        }
        loop->account.earlier_halfwidth = all_ok ? widest : loop->account.earlier_halfwidth;
    }
    loop->account.finished = true;
    loop->account.spent = loop->spent;
    return budget_save(&loop->account, loop->analysis->simulator, loop->analysis->error);
}

/* Where the slots waited for tailrank's own arithmetic, `asynchronous` would not fill them. */
static void point_to_idle_slots(const learning_loop *loop, run_counts before) {
    const run_counts after = simulator_counts(loop->analysis->simulator);
    const double slots = (double)simulator_slots(loop->analysis->simulator);
    const double busy = after.busy_seconds - before.busy_seconds;
    const double offered = after.slot_seconds - before.slot_seconds;
    if (!loop->study->adaptive.asynchronous && slots > 1 && offered > IDLE_SECONDS * slots &&
        busy < (1 - IDLE_SHARE) * offered && busy > offered / slots / 2) {
        console_note("The %.0f slots stood idle for %.0f%% of the adaptive design's time. With "
                     "`asynchronous: true` under `adaptive`, a new run starts whenever one ends.",
                     slots, 100 * (1 - busy / offered));
    }
}

static void explain_upgrade(const learning_loop *loop) {
    for (size_t e = 0; e < loop->study->event_count && loop->account.owns_unnamed; e++) {
        if (tr_learner_cause(loop->task->learner, e) == TR_CAUSE_UNEXPLORED) {
            console_warn("these runs were made by release 1.0, which may have called the result "
                         "ok. It is now unconverged, because ok also needs runs that look for a "
                         "hidden failure mode, and that release made none. All stored runs still "
                         "serve. Raise `adaptive.budget` to %zu and run the study again: only "
                         "the new runs are made, and ten are usually enough.",
                         loop->study->adaptive.budget + PROBING_RUNS);
            return;
        }
    }
}

static void clear_pending(void *element) {
    pending_run *pending = element;
    g_free(pending->u);
    kept_run_free(pending->ended);
}

static void free_along(void *along) {
    g_array_unref(along);
}

static learning_outcome new_outcome(const study_spec *study) {
    const learning_outcome outcome = {.started = g_get_monotonic_time(),
                                      .history = g_array_new(FALSE, FALSE, sizeof(adaptive_row)),
                                      .latest = g_ptr_array_new_with_free_func(kept_run_free),
                                      .along = g_ptr_array_new_with_free_func(free_along)};
    for (size_t output = 0; output < study->output_count; output++) {
        g_ptr_array_add(outcome.along, g_array_new(FALSE, FALSE, sizeof(double)));
    }
    return outcome;
}

bool learning_run(analysis_context *analysis, const learning_task *task,
                  learning_outcome *outcome) {
    const study_spec *study = analysis->study;
    simulator *model = analysis->simulator;
    *outcome = new_outcome(study);
    console_step("adaptive design");
    learning_loop loop = {
        .analysis = analysis,
        .study = study,
        .task = task,
        .outcome = outcome,
        .dimension = task->to_model ? task->dimension : study->inputs.model_dimension,
        .account = budget_open(study, analysis->results->seed, model, analysis->folder),
        .own = g_ptr_array_new_with_free_func(kept_run_free),
        .is_in_step = !study->adaptive.asynchronous,
        .pending = g_array_new(FALSE, FALSE, sizeof(pending_run))};
    g_array_set_clear_func(loop.pending, clear_pending);
    tr_learner_set_budget(task->learner, study->adaptive.budget);
    tr_learner_set_progress(task->learner, (tr_progress){report_progress, &loop});
    const run_counts before = simulator_counts(model);

    simulator_set_payer(model, loop.account.key);
    const bool done = loop_gather_stored(&loop) &&
                      budget_save(&loop.account, model, analysis->error) && spend(&loop) &&
                      close_account(&loop);
    simulator_set_payer(model, loop.account.later_payer);
    if (done) {
        analysis->free_runs = loop.free_runs;
        point_to_idle_slots(&loop, before);
        explain_upgrade(&loop);
    }
    tr_learner_set_progress(task->learner, (tr_progress){check_interrupt, NULL});
    g_array_unref(loop.pending);
    g_ptr_array_unref(loop.own);
    budget_clear(&loop.account);
    return done;
}

void learning_outcome_clear(learning_outcome *outcome) {
    g_clear_pointer(&outcome->history, g_array_unref);
    g_clear_pointer(&outcome->latest, g_ptr_array_unref);
    g_clear_pointer(&outcome->along, g_ptr_array_unref);
}
