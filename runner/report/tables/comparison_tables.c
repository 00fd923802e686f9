#include "report/tables/comparison.h"

#include "analysis/results/rows.h"
#include "report/labels.h"
#include "report/tables/csv_tables.h"

#include <float.h>
#include <math.h>

enum {
    SUMMARY_MISSES = 20
};

static const char *const VERDICTS[] = {[AGREEMENT_SHOWN] = "shown",
                                       [AGREEMENT_WITHIN] = "within",
                                       [AGREEMENT_NEARER] = "nearer",
                                       [AGREEMENT_OUTSIDE] = "outside",
                                       [AGREEMENT_MISSING] = "missing"};

static const reliability_row *estimate_of(const compared_value *compared) {
    return compared->theirs->table == COMPARED_RELIABILITY ? compared->row : NULL;
}

static estimator method_of(const compared_value *compared) {
    return estimate_of(compared) ? estimate_of(compared)->estimator : compared->theirs->method;
}

records *comparison_records(const study_spec *study, const GArray *comparison) {
    records *table = records_new("table,event,threshold,model,n,method,column,source,ours,theirs,"
                                 "difference,standard_errors,tolerance,max_ratio,sigmas,status");
    FOR_EACH(compared_value, compared, comparison) {
        const published_value *theirs = compared->theirs;
        records_add_text(table, compared_table_name(theirs->table));
        records_add_text(table, response_name(study, theirs->output));
        records_add_exact(table, theirs->threshold);
        add_source_cells(table, theirs->source);
        records_add_text(table, estimate_of(compared) || theirs->has_method
                                    ? estimator_name(method_of(compared))
                                    : "");
        records_add_text(table, theirs->column);
        records_add_text(table, theirs->origin);
        const double figures[] = {compared->ours,   theirs->value,     compared->difference,
                                  compared->sigmas, theirs->tolerance, theirs->max_ratio,
                                  theirs->sigmas};
        for (size_t i = 0; i < G_N_ELEMENTS(figures); i++) {
            records_add_figure(table, figures[i]);
        }
        records_add_text(table, VERDICTS[compared->verdict]);
    }
    return table;
}

/* The bounds, or how far a value has come towards each. Both read the same way. */
static char *describe_measures(const published_value *theirs, double difference, double ratio,
                               double sigmas) {
    GString *text = g_string_new(NULL);
    if (!isnan(theirs->tolerance)) {
        g_string_append_printf(text, " %s%%", numeral_digits(100 * difference, 3).text);
    }
    if (!isnan(theirs->max_ratio)) {
        g_string_append_printf(text, " ×%s", numeral_digits(ratio, 3).text);
    }
    if (!isnan(theirs->sigmas)) {
        g_string_append_printf(text, " %s σ", numeral_digits(sigmas, 2).text);
    }
    return g_strchug(g_string_free(text, FALSE));
}

static char *describe_bounds(const published_value *theirs) {
    return describe_measures(theirs, theirs->tolerance, theirs->max_ratio, theirs->sigmas);
}

static void put_value(sheet *table, const study_spec *study, const compared_value *compared) {
    const published_value *theirs = compared->theirs;
    const char *name = response_name(study, theirs->output);
    g_autofree char *event = g_strconcat(
        name, isnan(theirs->threshold) || theirs->output >= study->output_count ? NULL : " at ",
        numeral_digits(theirs->threshold, DBL_DIG).text, NULL);
    g_autofree char *source = estimate_label(
        &(reliability_row){.source = theirs->source, .estimator = method_of(compared)});
    g_autofree char *bounds = describe_bounds(theirs);
    g_autofree char *difference =
        g_strconcat(numeral_change(compared->difference).text, isnan(theirs->sigmas) ? NULL : " (",
                    numeral_decimals(compared->sigmas, 1).text, " σ)", NULL);
    sheet_add_row(table, event);
    sheet_put_text(table, "From", source);
    sheet_put_text(table, "Column", theirs->column);
    sheet_put(table, "", "Ours", column_numeral(theirs->column, compared->ours).text);
    sheet_put(table, "", "Theirs", column_numeral(theirs->column, theirs->value).text);
    sheet_put(table, "", "Difference", difference);
    sheet_put(table, "", "Bound", bounds);
    sheet_put_text(table, "Status", VERDICTS[compared->verdict]);
    table->current->doubtful = is_miss(compared);
}

void comparison_sheets(const study_spec *study, const GArray *comparison, GPtrArray *sheets) {
    g_autoptr(GHashTable) by_origin = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    FOR_EACH(compared_value, compared, comparison) {
        const char *origin = compared->theirs->origin;
        if (!g_hash_table_contains(by_origin, origin)) {
            g_hash_table_insert(
                by_origin, g_strdup(origin),
                sheets_add(sheets, "Result", "Our values beside theirs: %s", origin));
        }
        put_value(g_hash_table_lookup(by_origin, origin), study, compared);
    }
}

static bool same_bound(double a, double b) {
    return isnan(a) ? isnan(b) : a == b;
}

static bool same_kind(const published_value *a, const published_value *b) {
    return a->source.kind == b->source.kind && a->method == b->method &&
           g_str_equal(a->column, b->column) && g_str_equal(a->origin, b->origin) &&
           same_bound(a->tolerance, b->tolerance) && same_bound(a->max_ratio, b->max_ratio) &&
           same_bound(a->sigmas, b->sigmas);
}

/* Sums up the values of one kind, if `first` is the first of them. */
static void put_kind(sheet *table, const GArray *comparison, const compared_value *first) {
    size_t count = 0;
    size_t misses = 0;
    double difference = NAN;
    double ratio = NAN;
    double sigmas = NAN;
    FOR_EACH(compared_value, compared, comparison) {
        if (!same_kind(compared->theirs, first->theirs)) {
            continue;
        }
        if (compared < first) {
            return;
        }
        count++;
        misses += is_miss(compared);
        difference = fmax(difference, fabs(compared->difference));
        ratio = fmax(ratio, 1 + compared->difference);
        sigmas = fmax(sigmas, fabs(compared->sigmas));
    }
    g_autofree char *worst = describe_measures(first->theirs, difference, ratio, sigmas);
    g_autofree char *bounds = describe_bounds(first->theirs);
    g_autofree char *source = estimate_label(&(reliability_row){
        .source.kind = first->theirs->source.kind, .estimator = first->theirs->method});
    sheet_add_row(table, first->theirs->origin);
    sheet_put_text(table, "From", source);
    sheet_put_text(table, "Column", first->theirs->column);
    sheet_put(table, "", "Values", numeral_count(count).text);
    sheet_put(table, "", "Worst", isnan(difference) ? NO_FIGURE : worst);
    sheet_put(table, "", "Bound", bounds);
    sheet_put(table, "", "Misses", numeral_count(misses).text);
    table->current->doubtful = misses > 0;
}

void comparison_summary(const study_spec *study, const GArray *comparison, GPtrArray *sheets) {
    sheet *kinds = sheets_add(sheets, "Source", "Comparison with the published values");
    sheet *missed = sheets_add(sheets, "Result", "Misses");
    size_t bounded = 0;
    size_t nearer = 0;
    size_t misses = 0;
    FOR_EACH(compared_value, compared, comparison) {
        if (compared->verdict != AGREEMENT_SHOWN) {
            bounded++;
            nearer += compared->verdict == AGREEMENT_NEARER;
            put_kind(kinds, comparison, compared);
        }
        if (is_miss(compared) && misses++ < SUMMARY_MISSES) {
            put_value(missed, study, compared);
        }
    }
    if (misses > 0) {
        sheet_note(missed, "Outside their bounds: %zu of %zu. tables/comparison.md lists them all.",
                   misses, bounded);
    } else if (nearer > 0) {
        sheet_note(kinds,
                   "Within their bounds: %zu; nearer to the reference than theirs: the other %zu. "
                   "tables/comparison.md lists them.",
                   bounded - nearer, nearer);
    } else if (bounded > 0) {
        sheet_note(kinds, "Within their bounds: all %zu. tables/comparison.md lists them.",
                   bounded);
    } else if (comparison->len > 0) {
        sheet_add_row(kinds, "all");
        sheet_put(kinds, "", "Values", numeral_count(comparison->len).text);
        sheet_note(kinds, "None has a bound. tables/comparison.md lists them.");
    }
}

void comparison_put_asides(const GArray *comparison, const void *row, const char *column,
                           sheet *table, const char *group, const char *head) {
    FOR_EACH(compared_value, compared, comparison) {
        const published_value *theirs = compared->theirs;
        if (compared->row != row || !g_str_equal(theirs->column, column)) {
            continue;
        }
        g_autofree char *label = g_strconcat("ours vs ", theirs->origin, NULL);
        const char *remark = compared->verdict == AGREEMENT_NEARER ? " (nearer)" : "";
        g_autofree char *difference = g_strconcat(numeral_change(compared->difference).text,
                                                  is_miss(compared) ? " (miss)" : remark, NULL);
        sheet_put_aside(table, theirs->origin, group, head,
                        column_numeral(column, theirs->value).text);
        sheet_put_aside(table, label, group, head, difference);
    }
}
