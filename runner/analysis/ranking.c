#include "analysis/ranking.h"

#include "analysis/rows.h"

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
            entry->error_name = "error beyond the threshold";
            entry->tail_is_measured = true;
            return;
        }
    }
    /* A limit state is judged by the worst of its outputs. */
    FOR_EACH(surrogate_row, row, results->surrogates) {
        if (source_equal(row->source, estimate->source) &&
            event_uses_output(results->study, estimate->event, row->output)) {
            entry->error = fmax(entry->error, surrogate_error(row));
            entry->superseded = entry->superseded || surrogate_is_superseded(results->study, row);
            entry->error_name =
                isnan(row->err_validation) ? "cross-validation error" : "validation error";
        }
    }
}

static bool has_interval(const tr_estimate *estimate) {
    return isfinite(estimate->pf_low) && isfinite(estimate->pf_high);
}

static standing standing_of(const reliability_row *row) {
    if (isnan(row->estimate.pf) && isnan(row->estimate.pf_high)) {
        return STANDING_NONE;
    }
    if (g_str_equal(row->method, "adaptive")) {
        return is_ok(row) ? STANDING_WHOLE_ERROR : STANDING_ADAPTIVE;
    }
    if (row->source.kind != SOURCE_ORIGINAL) {
        return STANDING_SURROGATE;
    }
    if (!is_ok(row)) {
        return STANDING_ROUGH;
    }
    if (g_str_has_prefix(row->method, "sorm")) {
        return STANDING_SORM;
    }
    return g_str_equal(row->method, "form") ? STANDING_FORM : STANDING_WHOLE_ERROR;
}

/* Plain Monte Carlo on the model assumes nothing, so its interval holds however few runs failed.
 * Other sampling can miss a region of failure but cannot invent one, so it refutes only what lies
 * below it. */
static bool refutes(const reliability_row *sampled, const ranked_estimate *entry) {
    const bool is_plain = g_str_equal(sampled->method, "mc");
    if (sampled->source.kind != SOURCE_ORIGINAL || !has_interval(&sampled->estimate)) {
        return false;
    }
    const bool too_low = estimate_gap(&entry->row->estimate, &sampled->estimate) > 1;
    const bool too_high = estimate_gap(&sampled->estimate, &entry->row->estimate) > 1;
    if (entry->standing == STANDING_WHOLE_ERROR) {
        return too_low && (is_plain || is_ok(sampled)) && !g_str_equal(entry->row->method, "mc");
    }
    return entry->standing < STANDING_ROUGH && is_plain && !is_ok(sampled) && (too_low || too_high);
}

/* The smaller first, and NaN last. */
static int compare_numbers(double a, double b) {
    return isnan(a) || isnan(b) ? !!isnan(a) - !!isnan(b) : (a > b) - (a < b);
}

static double interval_ratio(const tr_estimate *estimate) {
    return has_interval(estimate) ? estimate->pf_high / estimate->pf_low : (double)NAN;
}

/* Among methods with no interval: Hohenbichler's formula improves on Breitung's, and that on FORM.
 */
static int approximation_order(const char *method) {
    return g_str_equal(method, "sorm") + 2 * g_str_equal(method, "form");
}

static int compare_trust(const void *first, const void *second) {
    const ranked_estimate *a = first;
    const ranked_estimate *b = second;
    const int orders[] = {
        compare_numbers(a->standing, b->standing),
        a->superseded - b->superseded,
        compare_numbers(a->error, b->error),
        is_ok(b->row) - is_ok(a->row),
        isnan(a->error) ? 0 : compare_numbers((double)b->row->source.n, (double)a->row->source.n),
        compare_numbers(interval_ratio(&a->row->estimate), interval_ratio(&b->row->estimate)),
        approximation_order(a->row->method) - approximation_order(b->row->method),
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
    for (guint i = 1;
         i < entries->len && best.standing == STANDING_SURROGATE && !best.tail_is_measured; i++) {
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

static void rank_event(GArray *entries) {
    for (guint i = 0; i < entries->len; i++) {
        ranked_estimate *entry = &g_array_index(entries, ranked_estimate, i);
        FOR_EACH(ranked_estimate, other, entries) {
            if (refutes(other->row, entry)) {
                entry->standing = STANDING_REFUTED;
            }
        }
    }
    g_array_sort(entries, compare_trust);
    prefer_safer_surrogate(entries);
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
            .row = row, .standing = standing_of(row), .error = NAN, .error_name = "error"};
        if (entry.standing == STANDING_SURROGATE) {
            find_error(results, &entry);
        }
        g_array_append_val(ranks->of_event[row->event], entry);
    }
    for (size_t e = 0; e < results->study->event_count; e++) {
        rank_event(ranks->of_event[e]);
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
