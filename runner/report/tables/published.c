#include "report/tables/published.h"

#include "base/fault.h"
#include "base/text.h"
#include "formats/csv.h"
#include "report/labels.h"
#include "report/tables/csv_tables.h"

#include <math.h>

enum {
    TABLE,
    EVENT,
    THRESHOLD,
    MODEL,
    SIZE,
    METHOD,
    COLUMN,
    VALUE,
    TOLERANCE,
    MAX_RATIO,
    SIGMAS,
    COV,
    SOURCE,
    COLUMN_COUNT
};

enum {
    MOST_FAULTS = 20
};

static const csv_column COLUMNS[COLUMN_COUNT] = {
    [TABLE] = {.name = "table"},
    [EVENT] = {.name = "event", .optional = true},
    [THRESHOLD] = {.name = "threshold", .optional = true},
    [MODEL] = {.name = "model"},
    [SIZE] = {.name = "n", .optional = true},
    [METHOD] = {.name = "method", .optional = true},
    [COLUMN] = {.name = "column"},
    [VALUE] = {.name = "value"},
    [TOLERANCE] = {.name = "tolerance", .optional = true},
    [MAX_RATIO] = {.name = "max_ratio", .optional = true},
    [SIGMAS] = {.name = "sigmas", .optional = true},
    [COV] = {.name = "cov", .optional = true},
    [SOURCE] = {.name = "source", .optional = true},
};

static const char *const TABLE_NAMES[COMPARED_TABLES] = {"reliability", "surrogates",
                                                         "conditional_errors"};

const char *compared_table_name(compared_table table) {
    return TABLE_NAMES[table];
}

records *compared_table_records(compared_table table, const study_results *results) {
    static records *(*const RECORD[COMPARED_TABLES])(const study_results *) = {
        reliability_records, surrogate_records, conditional_records};
    return RECORD[table](results);
}

typedef struct {
    const study_spec *study;
    csv_reader *reader;
    GError **error;
} row_reader;

static bool refuse(const row_reader *row, const char *cause) {
    return FAULT(row->error, FAULT_INPUT, "%s:%d: %s", row->study->published, csv_line(row->reader),
                 cause);
}

static bool choose(const row_reader *row, size_t column, size_t count, const char *const *choices,
                   size_t *chosen) {
    const char *word = csv_text(row->reader, column);
    for (*chosen = 0; *chosen < count; ++*chosen) {
        if (g_str_equal(word, choices[*chosen])) {
            return true;
        }
    }
    g_autofree char *shown = text_excerpt(word);
    g_autoptr(GString) cause = g_string_new(NULL);
    g_string_printf(cause, "the %s cannot be '%s'; ", COLUMNS[column].name, shown);
    const char *likely = text_suggest(word, count, choices);
    if (likely) {
        g_string_append_printf(cause, "did you mean '%s'?", likely);
    }
    for (size_t i = 0; !likely && i < count; i++) {
        g_string_append_printf(cause, "%s%s", i == 0 ? "the choices are " : ", ", choices[i]);
    }
    return refuse(row, cause->str);
}

static bool read_output(const row_reader *row, published_value *theirs) {
    const study_spec *study = row->study;
    const size_t count =
        study->output_count + (theirs->table == COMPARED_SURROGATES ? 0 : study->limit_state_count);
    if (count == 1 && !*csv_text(row->reader, EVENT)) {
        return true;
    }
    g_autofree const char **names = g_new(const char *, count);
    for (size_t i = 0; i < count; i++) {
        names[i] = response_name(study, i);
    }
    return choose(row, EVENT, count, names, &theirs->output);
}

static bool read_threshold(const row_reader *row, published_value *theirs) {
    if (!csv_number(row->reader, THRESHOLD, &theirs->threshold, row->error)) {
        return false;
    }
    if (theirs->table == COMPARED_SURROGATES) {
        theirs->threshold = NAN;
    } else if (isnan(theirs->threshold)) {
        theirs->threshold = 0;
        return theirs->output >= row->study->output_count ||
               refuse(row, "the threshold is missing");
    }
    return true;
}

static bool read_source(const row_reader *row, published_value *theirs) {
    const char *const names[] = {source_name(SOURCE_ORIGINAL), source_name(SOURCE_LRA),
                                 source_name(SOURCE_PCE), source_name(SOURCE_ADAPTIVE)};
    size_t kind = 0;
    double n = NAN;
    if (!choose(row, MODEL, G_N_ELEMENTS(names), names, &kind) ||
        !csv_number(row->reader, SIZE, &n, row->error)) {
        return false;
    }
    theirs->source.kind = (source_kind)kind;
    if (kind == SOURCE_ORIGINAL || (kind == SOURCE_ADAPTIVE && isnan(n))) {
        return true;
    }
    if (!(n >= 1 && n <= UINT32_MAX && n == floor(n))) {
        return refuse(row, "n must be the design's size, a whole number");
    }
    theirs->source.n = (size_t)n;
    return true;
}

static bool read_method(const row_reader *row, published_value *theirs) {
    const char *names[ESTIMATOR_ADAPTIVE + 1];
    for (size_t m = 0; m < G_N_ELEMENTS(names); m++) {
        names[m] = estimator_name((estimator)m);
    }
    theirs->has_method = theirs->table == COMPARED_RELIABILITY && *csv_text(row->reader, METHOD);
    size_t chosen = ESTIMATOR_ADAPTIVE; /* whose label is that of its source alone */
    if (theirs->has_method && !choose(row, METHOD, G_N_ELEMENTS(names), names, &chosen)) {
        return false;
    }
    theirs->method = (estimator)chosen;
    return true;
}

static bool read_column(const row_reader *row, published_value *theirs) {
    static const char *const NOT_FIGURES[] = {"event", "output", "threshold", "direction", "model",
                                              "n",     "method", "status",    "transform", NULL};
    g_autoptr(study_results) nothing = study_results_new(row->study, 0);
    g_autoptr(records) table = compared_table_records(theirs->table, nothing);
    g_autoptr(GPtrArray) figures = g_ptr_array_new();
    for (char **name = table->columns; *name; name++) {
        if (!g_strv_contains(NOT_FIGURES, *name)) {
            g_ptr_array_add(figures, *name);
        }
    }
    size_t chosen = 0;
    if (!choose(row, COLUMN, figures->len, (const void *)figures->pdata, &chosen)) {
        return false;
    }
    theirs->column = g_intern_string(figures->pdata[chosen]);
    return true;
}

static bool read_bound(const row_reader *row, size_t column, double *bound) {
    g_autofree char *cause = g_strconcat(COLUMNS[column].name, " cannot be negative", NULL);
    return csv_number(row->reader, column, bound, row->error) &&
           (!(*bound < 0) || refuse(row, cause));
}

static bool read_figures(const row_reader *row, published_value *theirs) {
    return csv_number(row->reader, VALUE, &theirs->value, row->error) &&
           (!isnan(theirs->value) || refuse(row, "the value is missing")) &&
           read_bound(row, TOLERANCE, &theirs->tolerance) &&
           read_bound(row, MAX_RATIO, &theirs->max_ratio) &&
           read_bound(row, SIGMAS, &theirs->sigmas) && read_bound(row, COV, &theirs->cov) &&
           (isnan(theirs->sigmas) || g_str_equal(theirs->column, "pf") ||
            refuse(row, "sigmas can bound only a pf"));
}

static bool read_row(const row_reader *row, published_value *theirs) {
    size_t table = 0;
    if (!choose(row, TABLE, COMPARED_TABLES, TABLE_NAMES, &table)) {
        return false;
    }
    const char *origin = csv_text(row->reader, SOURCE);
    *theirs = (published_value){.table = (compared_table)table,
                                .origin = g_intern_string(*origin ? origin : "published")};
    return read_output(row, theirs) && read_threshold(row, theirs) && read_source(row, theirs) &&
           read_method(row, theirs) && read_column(row, theirs) && read_figures(row, theirs);
}

static void keep_fault(GString *faults, GError **fault) {
    if (*fault) {
        g_string_append_printf(faults, "%s%s", faults->len > 0 ? "\n" : "", (*fault)->message);
        g_clear_error(fault);
    }
}

GArray *published_load(const study_spec *study, GError **error) {
    g_autoptr(GArray) values = g_array_new(FALSE, FALSE, sizeof(published_value));
    if (!study->published) {
        return g_steal_pointer(&values);
    }
    g_autoptr(csv_reader) reader = csv_open(study->published, COLUMN_COUNT, COLUMNS, error);
    if (!reader) {
        return NULL;
    }
    g_autoptr(GString) faults = g_string_new(NULL);
    GError *fault = NULL;
    const row_reader row = {study, reader, &fault};
    for (size_t bad_rows = 0; bad_rows < MOST_FAULTS && csv_next(reader, &fault);) {
        published_value theirs;
        if (read_row(&row, &theirs)) {
            g_array_append_val(values, theirs);
        } else {
            keep_fault(faults, &fault);
            bad_rows++;
        }
    }
    keep_fault(faults, &fault);
    if (faults->len > 0) {
        fault_set(error, FAULT_INPUT, "%s", faults->str);
        return NULL;
    }
    return g_steal_pointer(&values);
}
