#include "analysis/judge/ranking.h"

#include "analysis/results/rows.h"

#include <math.h>

enum {
    /* Fewer validation points beyond a threshold say too little about the error there. */
    LEAST_CONDITIONAL_POINTS = 10
};

/* Overall errors within this factor do not tell which surrogate has the better tail. */
static const double COMPARABLE_ERRORS = 10;

static void find_error(const study_results *results, ranked_estimate *entry) {
    const reliability_row *estimate = entry->row;
    FOR_EACH(conditional_row, row, results->conditional) {
        if (row->event == estimate->event && source_equal(row->source, estimate->source) &&
            row->points >= LEAST_CONDITIONAL_POINTS && isfinite(row->error)) {
            entry->error = row->error;
            entry->error_kind = ERROR_OF_TAIL;
            return;
        }
    }
    /* A limit state is judged by the worst of its outputs. */
    FOR_EACH(surrogate_row, row, results->surrogates) {
        if (source_equal(row->source, estimate->source) &&
            event_uses_output(results->study, estimate->event, row->output)) {
            entry->error = fmax(entry->error, surrogate_error(row));
            entry->superseded = entry->superseded || surrogate_is_superseded(results->study, row);
            entry->error_kind = isnan(row->err_validation) ? ERROR_OF_DESIGN : ERROR_OF_VALIDATION;
        }
    }
}

standing ranking_claimed_standing(const reliability_row *row) {
    if (isnan(row->estimate.pf) && isnan(row->estimate.pf_high)) {
        return STANDING_NONE;
    }
    if (row->estimator == ESTIMATOR_ADAPTIVE) {
        return is_ok(row) ? STANDING_WHOLE_ERROR : STANDING_ADAPTIVE;
    }
    if (estimate_trusts_surrogate(row)) {
        return STANDING_SURROGATE;
    }
    if (!is_ok(row)) {
        return STANDING_ROUGH;
    }
    if (!estimator_is_approximation(row->estimator)) {
        return STANDING_WHOLE_ERROR;
    }
    return row->estimator == ESTIMATOR_FORM ? STANDING_FORM : STANDING_SORM;
}

/* The smaller first, and NaN last. */
static int compare_numbers(double a, double b) {
    return isnan(a) || isnan(b) ? !!isnan(a) - !!isnan(b) : (a > b) - (a < b);
}

static double interval_ratio(const tr_estimate *estimate) {
    return estimate_has_interval(estimate) ? estimate->pf_high / estimate->pf_low : (double)NAN;
}

/* Among methods with no interval: Hohenbichler's formula improves on Breitung's, and that on FORM.
 */
static int approximation_order(estimator method) {
    return (method == ESTIMATOR_SORM) + 2 * (method == ESTIMATOR_FORM);
}

static int compare_trust(const void *first, const void *second) {
    const ranked_estimate *a = first;
    const ranked_estimate *b = second;
    const int orders[] = {
        compare_numbers(a->standing, b->standing),
        compare_numbers(ranking_claimed_standing(a->row), ranking_claimed_standing(b->row)),
        a->superseded - b->superseded,
        compare_numbers(a->error, b->error),
        is_ok(b->row) - is_ok(a->row),
        isnan(a->error) ? 0 : compare_numbers((double)b->row->source.n, (double)a->row->source.n),
        compare_numbers(interval_ratio(&a->row->estimate), interval_ratio(&b->row->estimate)),
        approximation_order(a->row->estimator) - approximation_order(b->row->estimator),
    };
    for (size_t i = 0; i < G_N_ELEMENTS(orders); i++) {
        if (orders[i] != 0) {
            return orders[i];
        }
    }
    return 0;
}

/* A surrogate that fits better overall may be worse in the tail: Konakli and Sudret (2016),
 * section 4. Where nothing measures the tail, the answer errs on the safe side. */
static void prefer_safer_surrogate(GArray *entries) {
    if (entries->len < 2) {
        return;
    }
    const ranked_estimate best = g_array_index(entries, ranked_estimate, 0);
    for (guint i = 1; i < entries->len && best.standing == STANDING_SURROGATE &&
                      best.error_kind != ERROR_OF_TAIL;
         i++) {
        ranked_estimate *rival = &g_array_index(entries, ranked_estimate, i);
        if (rival->standing == STANDING_SURROGATE &&
            rival->row->source.kind != best.row->source.kind) {
            if (is_ok(rival->row) && rival->error <= COMPARABLE_ERRORS * best.error &&
                rival->row->estimate.pf > fmax(best.row->estimate.pf, best.row->estimate.pf_high)) {
                rival->standing = STANDING_SAFER;
                g_array_sort(entries, compare_trust);
            }
            return;
        }
    }
}

ranking *ranking_new(const study_results *results) {
    ranking *ranks = g_new(ranking, 1);
    ranks->results = results;
    ranks->of_event = g_new(GArray *, results->study->event_count);
    for (size_t e = 0; e < results->study->event_count; e++) {
        ranks->of_event[e] = g_array_new(FALSE, FALSE, sizeof(ranked_estimate));
    }
    FOR_EACH(reliability_row, row, results->reliability) {
        ranked_estimate entry = {
            .row = row, .standing = ranking_claimed_standing(row), .error = NAN};
        if (entry.standing == STANDING_SURROGATE) {
            find_error(results, &entry);
        }
        /* Like SORM, it speaks for the region around its design point alone. */
        if (entry.standing == STANDING_WHOLE_ERROR && row->evidence == EVIDENCE_UNBOUNDED) {
            entry.standing = STANDING_SORM;
        }
        if (row->evidence == EVIDENCE_CONTRADICTED) {
            entry.standing = STANDING_REFUTED;
        }
        g_array_append_val(ranks->of_event[row->event], entry);
    }
    for (size_t e = 0; e < results->study->event_count; e++) {
        g_array_sort(ranks->of_event[e], compare_trust);
        prefer_safer_surrogate(ranks->of_event[e]);
    }
    return ranks;
}

void ranking_free(ranking *ranks) {
    for (size_t e = 0; e < ranks->results->study->event_count; e++) {
        g_array_unref(ranks->of_event[e]);
    }
    g_free(ranks->of_event);
    g_free(ranks);
}

const reliability_row *ranking_best_from(const ranking *ranks, size_t event, result_source source) {
    FOR_EACH(ranked_estimate, entry, ranks->of_event[event]) {
        if (source_equal(entry->row->source, source)) {
            return entry->row;
        }
    }
    return NULL;
}

const reliability_row *ranking_reference(const ranking *ranks, size_t event) {
    const reliability_row *row =
        ranking_best_from(ranks, event, (result_source){SOURCE_ORIGINAL, 0});
    return row && is_ok(row) ? row : NULL;
}
