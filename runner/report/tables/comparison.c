#include "report/tables/comparison.h"

#include "analysis/results/rows.h"

#include <math.h>

/* Thresholds this close, relative to their size, are the same; and a bound is this generous. */
static const double ROUNDING = 1e-9;

static bool is_event_of(const published_value *theirs, const study_spec *study, size_t event) {
    const tr_event *ours = &study->events[event].event;
    return ours->output == theirs->output &&
           fabs(ours->threshold - theirs->threshold) <= ROUNDING * fabs(ours->threshold);
}

/* A published value may leave out the adaptive design's size, which is not known beforehand. */
static bool is_source_of(const published_value *theirs, result_source source) {
    return source.kind == theirs->source.kind &&
           (theirs->source.n == 0 || source.n == theirs->source.n);
}

/* Each finder gives the row's entry, and its place in its table. */

static const void *find_estimate(const ranking *ranks, const published_value *theirs,
                                 size_t *index) {
    const study_results *results = ranks->results;
    for (size_t e = 0; e < results->study->event_count; e++) {
        FOR_EACH(ranked_estimate, entry, ranks->of_event[e]) {
            if (is_event_of(theirs, results->study, e) &&
                is_source_of(theirs, entry->row->source) &&
                (!theirs->has_method || g_str_equal(estimator_name(theirs->method),
                                                    estimator_name(entry->row->estimator)))) {
                *index = INDEX_IN(reliability_row, entry->row, results->reliability);
                return entry->row;
            }
        }
    }
    return NULL;
}

static const void *find_surrogate(const ranking *ranks, const published_value *theirs,
                                  size_t *index) {
    FOR_EACH(surrogate_row, row, ranks->results->surrogates) {
        if (row->output == theirs->output && is_source_of(theirs, row->source)) {
            *index = INDEX_IN(surrogate_row, row, ranks->results->surrogates);
            return row;
        }
    }
    return NULL;
}

static const void *find_conditional(const ranking *ranks, const published_value *theirs,
                                    size_t *index) {
    FOR_EACH(conditional_row, row, ranks->results->conditional) {
        if (is_event_of(theirs, ranks->results->study, row->event) &&
            is_source_of(theirs, row->source)) {
            *index = INDEX_IN(conditional_row, row, ranks->results->conditional);
            return row;
        }
    }
    return NULL;
}

/* After a handful of failures the CoV understates the error, so the interval speaks instead. */
static double standard_error(const reliability_row *row, double towards) {
    const tr_estimate *estimate = &row->estimate;
    if (is_ok(row) && isfinite(estimate->cov)) {
        return estimate->cov * estimate->pf;
    }
    const double end = towards > estimate->pf ? estimate->pf_high : estimate->pf_low;
    return isfinite(end) ? fabs(end - estimate->pf) / TR_Z_95 : 0;
}

static double count_sigmas(const compared_value *compared) {
    const published_value *theirs = compared->theirs;
    if (!compared->row || !g_str_equal(theirs->column, "pf")) {
        return NAN;
    }
    const double error = hypot(standard_error(compared->row, theirs->value),
                               isnan(theirs->cov) ? 0 : theirs->cov * theirs->value);
    return compared->ours == theirs->value ? 0 : (compared->ours - theirs->value) / error;
}

static bool holds(double figure, double bound) {
    return isnan(bound) || figure <= bound + ROUNDING * bound;
}

static agreement agreement_of(const compared_value *compared) {
    const published_value *theirs = compared->theirs;
    if (isnan(theirs->tolerance) && isnan(theirs->max_ratio) && isnan(theirs->sigmas)) {
        return AGREEMENT_SHOWN;
    }
    if (!isfinite(compared->ours)) {
        return AGREEMENT_MISSING;
    }
    return holds(fabs(compared->difference), theirs->tolerance) &&
                   holds(1 + compared->difference, theirs->max_ratio) &&
                   holds(fabs(compared->sigmas), theirs->sigmas)
               ? AGREEMENT_WITHIN
               : AGREEMENT_OUTSIDE;
}

/* The true probability or index, as the file's source `reference` has it for the model; or NaN. */
static double reference_for(const published_value *theirs, const GArray *published) {
    const bool is_beta = g_str_equal(theirs->column, "beta");
    FOR_EACH(published_value, other, published) {
        if (other != theirs && g_str_equal(other->origin, "reference") &&
            other->source.kind == SOURCE_ORIGINAL && other->output == theirs->output &&
            other->threshold == theirs->threshold && g_str_equal(other->column, "pf") &&
            (is_beta || g_str_equal(theirs->column, "pf"))) {
            return is_beta ? tr_reliability_index(other->value) : other->value;
        }
    }
    return NAN;
}

/* Probabilities are compared by their ratio, since zero is no nearer than twice the truth. */
static bool is_nearer(const compared_value *compared, const GArray *published) {
    const double reference = reference_for(compared->theirs, published);
    const double theirs = compared->theirs->value;
    return g_str_equal(compared->theirs->column, "pf")
               ? fabs(log(compared->ours / reference)) < fabs(log(theirs / reference))
               : fabs(compared->ours - reference) < fabs(theirs - reference);
}

GArray *compare_published(const ranking *ranks, const GArray *published) {
    static const void *(*const FIND[])(const ranking *, const published_value *,
                                       size_t *) = {[COMPARED_RELIABILITY] = find_estimate,
                                                    [COMPARED_SURROGATES] = find_surrogate,
                                                    [COMPARED_CONDITIONAL] = find_conditional};
    records *tables[COMPARED_TABLES];
    for (compared_table t = 0; t < COMPARED_TABLES; t++) {
        tables[t] = compared_table_records(t, ranks->results);
    }
    GArray *comparison = g_array_new(FALSE, FALSE, sizeof(compared_value));
    FOR_EACH(published_value, theirs, published) {
        size_t index = 0;
        compared_value compared = {theirs, FIND[theirs->table](ranks, theirs, &index), .ours = NAN};
        if (compared.row) {
            compared.ours = records_at(tables[theirs->table], index, theirs->column)->number;
        }
        compared.difference =
            compared.ours == theirs->value ? 0 : compared.ours / theirs->value - 1;
        compared.sigmas = count_sigmas(&compared);
        compared.verdict = agreement_of(&compared);
        if (compared.verdict == AGREEMENT_OUTSIDE && is_nearer(&compared, published)) {
            compared.verdict = AGREEMENT_NEARER;
        }
        g_array_append_val(comparison, compared);
    }
    for (compared_table t = 0; t < COMPARED_TABLES; t++) {
        records_free(tables[t]);
    }
    return comparison;
}

bool is_miss(const compared_value *compared) {
    return compared->verdict == AGREEMENT_OUTSIDE || compared->verdict == AGREEMENT_MISSING;
}
