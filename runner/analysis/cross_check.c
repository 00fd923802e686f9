#include "analysis/cross_check.h"

#include "base/console.h"

#include <math.h>

/* Estimates disagree when even the near ends of their intervals are this factor apart. */
static const double DISAGREEMENT = 2;

static const reliability_row *row_at(const analysis *work, size_t index) {
    return &g_array_index(work->results->reliability, reliability_row, index);
}

/* Smaller designs are expected to be further off. */
static bool is_final_answer(const analysis *work, const reliability_row *row) {
    const bool fixed = row->source.kind == SOURCE_LRA || row->source.kind == SOURCE_PCE;
    return (!fixed || row->source.n == work->design_count) && !isnan(row->estimate.pf);
}

static double end_or_estimate(double end, const reliability_row *row) {
    return isnan(end) ? row->estimate.pf : end;
}

static char *describe(const reliability_row *row) {
    const char *source =
        row->source.kind == SOURCE_ORIGINAL ? "the model" : source_name(row->source.kind);
    if (row->source.kind == SOURCE_ADAPTIVE) {
        return g_strdup_printf("%.2g by the adaptive design", row->estimate.pf);
    }
    return g_strdup_printf("%.2g by %s on %s", row->estimate.pf, row->method, source);
}

static void warn_of_disagreement(const analysis *work, const reliability_row *low,
                                 const reliability_row *high) {
    const study_event *event = &work->plan->events[low->event];
    g_autofree char *threshold =
        event->event.output < work->plan->output_count
            ? g_strdup_printf(" %s %g", event->event.above ? "above" : "below",
                              event->event.threshold)
            : g_strdup("");
    g_autofree char *lower = describe(low);
    g_autofree char *higher = describe(high);
    console_warn("the estimates for %s%s disagree beyond their sampling error: %s, but %s. At "
                 "least one of them is wrong.",
                 event->name, threshold, lower, higher);
}

/* Names the widest gap of one output or limit state, so that six thresholds give one warning. */
static void check_agreement(const analysis *work, size_t response) {
    const size_t count = work->results->reliability->len;
    const reliability_row *low = NULL;
    const reliability_row *high = NULL;
    double widest = DISAGREEMENT;
    for (size_t first = 0, end = 0; first < count; first = end) {
        const size_t event = row_at(work, first)->event;
        while (end < count && row_at(work, end)->event == event) {
            end++;
        }
        for (size_t i = first; i < end && work->plan->events[event].event.output == response; i++) {
            for (size_t j = first; j < end; j++) {
                const reliability_row *a = row_at(work, i);
                const reliability_row *b = row_at(work, j);
                const double gap = end_or_estimate(b->estimate.pf_low, b) /
                                   end_or_estimate(a->estimate.pf_high, a);
                if (gap > widest && is_final_answer(work, a) && is_final_answer(work, b)) {
                    widest = gap;
                    low = a;
                    high = b;
                }
            }
        }
    }
    if (low) {
        warn_of_disagreement(work, low, high);
    }
}

static bool design_reaches(const analysis *work, const tr_event *event) {
    const double *y = work->design_y + event->output * work->design_count;
    for (size_t k = 0; k < work->design_count; k++) {
        if (tr_event_margin(event, y[k]) <= 0) {
            return true;
        }
    }
    return false;
}

/* Only where nothing else in the study looks at the model's own tail. */
static void check_extrapolation(const analysis *work) {
    const study *plan = work->plan;
    if (!(plan->builds_lra || plan->builds_pce) || plan->adaptive.budget > 0 ||
        plan->on_model.count > 0) {
        return;
    }
    for (size_t e = 0; e < plan->event_count; e++) {
        const study_event *event = &plan->events[e];
        if (event->event.output < plan->output_count && !design_reaches(work, &event->event)) {
            console_warn("some thresholds of %s lie beyond every run of the design, so the "
                         "surrogates extrapolate, with an error that their intervals leave out. "
                         "`adaptive` puts runs there.",
                         event->name);
        }
    }
}

static void check_failed_runs(const analysis *work) {
    const GArray *surrogates = work->results->surrogates;
    for (size_t s = 0; s < surrogates->len; s++) {
        const surrogate_row *row = &g_array_index(surrogates, surrogate_row, s);
        if (row->failed_runs > 0 && row->source.kind != SOURCE_ADAPTIVE) {
            console_warn("the surrogates of %s leave out failed runs. If the model fails where "
                         "the system does, their probabilities are too low.",
                         work->plan->outputs[row->output].name);
        }
    }
}

void cross_check_results(const analysis *work) {
    for (size_t r = 0; r < work->plan->output_count + work->plan->limit_state_count; r++) {
        check_agreement(work, r);
    }
    check_extrapolation(work);
    check_failed_runs(work);
}
