#include "formats/csv_summary.h"

#include "base/text.h"

#include <string.h>

enum {
    LONGEST_LABEL = 40,
    /* A column in which "min" or "mean" stands more often names the kind of each run. */
    MOST_REPEATS = 2
};

struct summary_labels {
    GHashTable
        *counts; /* from a position and a word to how often it stands there; made on demand */
};

summary_labels *summary_labels_new(void) {
    return g_new0(summary_labels, 1);
}

void summary_labels_free(summary_labels *labels) {
    g_clear_pointer(&labels->counts, g_hash_table_unref);
    g_free(labels);
}

static bool is_total(const char *word) {
    static const char *const words[] = {
        "total",          "totals", "grandtotal", "subtotal", "sum", "summe", "gesamt",
        "gesamtergebnis", "somme",  "suma",       "totale",   "σ",   NULL};
    return g_strv_contains(words, word);
}

static bool is_statistic(const char *word) {
    static const char *const words[] = {"mean",
                                        "meanvalue",
                                        "average",
                                        "avg",
                                        "median",
                                        "min",
                                        "max",
                                        "minimum",
                                        "maximum",
                                        "std",
                                        "stdev",
                                        "stddev",
                                        "sd",
                                        "standarddeviation",
                                        "variance",
                                        "cov",
                                        "count",
                                        "25%",
                                        "50%",
                                        "75%",
                                        "mittelwert",
                                        "mittel",
                                        "standardabweichung",
                                        "moyenne",
                                        "promedio",
                                        "media",
                                        NULL};
    return g_strv_contains(words, word);
}

/* "Std. dev.:" gives stddev. NULL for a cell that can be no such label. */
static char *label_word(csv_cell cell) {
    if (cell.length == 0 || cell.length > LONGEST_LABEL ||
        (strchr("+-.0123456789", *cell.start) && cell.start[cell.length - 1] != '%')) {
        return NULL;
    }
    g_autofree char *text = g_strdelimit(g_strndup(cell.start, cell.length), ".:=", ' ');
    char *word = text_fold(text);
    if (!is_total(word) && !is_statistic(word)) {
        g_clear_pointer(&word, g_free);
    }
    return word;
}

bool is_total_label(csv_cell cell) {
    g_autofree char *word = label_word(cell);
    return word && is_total(word);
}

static char *key_of(size_t position, const char *word) {
    return g_strdup_printf("%zu %s", position, word);
}

static GHashTable *count_labels(csv_cursor rows) {
    GHashTable *counts = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    g_autoptr(GArray) cells = g_array_new(FALSE, FALSE, sizeof(csv_cell));
    while (*rows.at && !csv_split(&rows, cells)) {
        for (guint i = 0; i < cells->len; i++) {
            g_autofree char *word = label_word(g_array_index(cells, csv_cell, i));
            if (word) {
                char *key = key_of(i, word);
                const size_t *before = g_hash_table_lookup(counts, key);
                const size_t count = before ? *before + 1 : 1;
                g_hash_table_replace(counts, key, g_memdup2(&count, sizeof count));
            }
        }
    }
    return counts;
}

bool summary_labels_find(summary_labels *labels, csv_cursor rows, size_t position, csv_cell cell) {
    g_autofree char *word = label_word(cell);
    if (!word) {
        return false;
    }
    labels->counts = labels->counts ? labels->counts : count_labels(rows);
    g_autofree char *key = key_of(position, word);
    const size_t *count = g_hash_table_lookup(labels->counts, key);
    return !count || *count <= MOST_REPEATS || g_str_equal(word, "subtotal");
}
