#include "analysis/judge/answers.h"

#include "analysis/judge/judge.h"
#include "analysis/judge/ranking.h"
#include "analysis/results/rows.h"

static const char *reason_for(const ranked_estimate *best) {
    static const char *const REASONS[] = {
        [STANDING_WHOLE_ERROR] = "it has the narrowest interval of the estimates whose interval "
                                 "includes their whole error, and that no runs contradict",
        [STANDING_SORM] =
            "it comes from the model itself, not from a surrogate. As a second-order "
            "approximation it has no interval, and misses any further region of failure",
        [STANDING_FORM] = "it comes from the model itself, not from a surrogate. As a first-order "
                          "approximation it has no interval, and is exact only for a limit state "
                          "that is flat in standard space",
        [STANDING_ADAPTIVE] = "it has not converged, but no other estimate accounts for its "
                              "surrogate's error",
        [STANDING_SAFER] = "the LRA and the PCE fit about as well overall, but differ here, where "
                           "no model runs tell which is right. This is the higher probability",
        [STANDING_ROUGH] = "it is rough, but it comes from the model itself, and no sharper "
                           "estimate agrees with it",
        [STANDING_REFUTED] = "nothing better is known",
        [STANDING_NONE] = "no method gave a figure",
    };
    if (best->standing == STANDING_SORM && best->row->estimator == ESTIMATOR_IS) {
        return "it comes from sampling the model itself, and no estimate is bounded";
    }
#define SMALLEST "the model itself gave no sharp estimate, and this surrogate has the smallest "
    static const char *const SURROGATE_REASONS[] = {
        [ERROR_OF_DESIGN] = SMALLEST "cross-validation error",
        [ERROR_OF_VALIDATION] = SMALLEST "validation error",
        [ERROR_OF_TAIL] = SMALLEST "error beyond the threshold"};
    return best->standing == STANDING_SURROGATE ? SURROGATE_REASONS[best->error_kind]
                                                : REASONS[best->standing];
}

static double interval_width(const reliability_row *row) {
    return row->estimate.pf_high - row->estimate.pf_low;
}

/* A design is small, and seldom a random sample. Its count serves only where it has seen failures
 * that every estimate missed. */
static bool count_says_more(const reliability_row *count, const ranked_estimate *best) {
    if (count->estimator == ESTIMATOR_DESIGN) {
        return best->standing == STANDING_REFUTED && count->estimate.pf > 0;
    }
    const standing claimed = ranking_claimed_standing(count);
    return !best->row || claimed < best->standing ||
           (claimed == best->standing && interval_width(count) < interval_width(best->row));
}

static bool would_stand(const reliability_row *row, const reliability_row *answer) {
    const standing claimed = ranking_claimed_standing(row);
    const standing actual = ranking_claimed_standing(answer);
    if (claimed == STANDING_WHOLE_ERROR && actual == claimed) {
        return row->estimate.pf_high / row->estimate.pf_low <
               answer->estimate.pf_high / answer->estimate.pf_low;
    }
    return claimed <= actual;
}

/* A count of failures stands in for the first estimate, whatever that claimed. */
static const reliability_row *find_overruled(const GArray *entries, const ranked_estimate *best) {
    const bool is_count =
        best->row->estimator == ESTIMATOR_VALIDATION || best->row->estimator == ESTIMATOR_DESIGN;
    FOR_EACH(ranked_estimate, entry, entries) {
        if (entry->standing == STANDING_REFUTED && best->standing != STANDING_REFUTED) {
            const bool is_first = INDEX_IN(ranked_estimate, entry, entries) == 0;
            return (is_count && is_first) || would_stand(entry->row, best->row) ? entry->row : NULL;
        }
    }
    return NULL;
}

static target_verdict verdict_on(const study_spec *study, const reliability_row *row) {
    const target_verdict verdict = judge_target(&study->events[row->event], &row->estimate);
    const bool decides = is_ok(row) && row->evidence == EVIDENCE_BOUNDED;
    return decides || verdict == TARGET_NONE ? verdict : TARGET_UNDECIDED;
}

static void choose(study_results *results, size_t event) {
    const GArray *entries = results->ranks->of_event[event];
    ranked_estimate best = entries->len > 0 ? g_array_index(entries, ranked_estimate, 0)
                                            : (ranked_estimate){.standing = STANDING_NONE};
    static const estimator SAMPLES[] = {ESTIMATOR_VALIDATION, ESTIMATOR_DESIGN};
    for (size_t s = 0; s < G_N_ELEMENTS(SAMPLES); s++) {
        const reliability_row *count = analysis_count(results, SAMPLES[s], event);
        if (count && count_says_more(count, &best)) {
            best = (ranked_estimate){.row = count, .standing = ranking_claimed_standing(count)};
        }
    }
    if (best.row) {
        const answer_row answer = {.row = best.row,
                                   .overruled = find_overruled(entries, &best),
                                   .reason = reason_for(&best),
                                   .is_cautious = best.standing == STANDING_SAFER,
                                   .verdict = verdict_on(results->study, best.row)};
        g_array_append_val(results->answers, answer);
    }
}

void answers_choose(study_results *results) {
    g_array_set_size(results->answers, 0);
    for (size_t e = 0; e < results->study->event_count; e++) {
        choose(results, e);
    }
}
