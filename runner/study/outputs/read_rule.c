#include "study/outputs/read_rule.h"

#include "formats/csv_record.h"

#include <math.h>
#include <string.h>

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

enum {
    MAX_POSITION = 1000000000, /* of a line or column */
    PATTERN_MESSAGE_BYTES = 256
};

const char *const take_names[] = {"last", "first", "min", "max", "absmax", "mean", "sum", NULL};

char *read_pattern(const node *value) {
    char *pattern = read_text(value);
    if (pattern) {
        int cause = 0;
        PCRE2_SIZE offset = 0;
        pcre2_code *code = pcre2_compile((PCRE2_SPTR)pattern, PCRE2_ZERO_TERMINATED, PCRE2_UTF,
                                         &cause, &offset, NULL);
        if (!code) {
            PCRE2_UCHAR message[PATTERN_MESSAGE_BYTES];
            pcre2_get_error_message(cause, message, sizeof message);
            node_fault(value, "match is not a valid pattern: %s, at character %zu", (char *)message,
                       offset);
        }
        pcre2_code_free(code);
    }
    return pattern;
}

static void read_line(const node *value, study_output *output) {
    double line = 0;
    if (!read_number(value, &line)) {
        return;
    }
    if (line == 0 || line != floor(line) || fabs(line) > MAX_POSITION) {
        node_fault(value, "line counts from 1, or from -1 at the end, and cannot be %s",
                   node_shown(value));
        return;
    }
    output->text_line = (long)line;
}

/* [10, 18] or 10-18. */
static void read_columns(const node *value, study_output *output) {
    g_auto(GStrv) halves = g_strsplit(value->text, "-", 0);
    const bool listed = value->kind == NODE_LIST && value->count == 2;
    if (!listed && g_strv_length(halves) != 2) {
        node_fault(value, "columns takes the first and the last, as [10, 18] or 10-18");
        return;
    }
    node ends[2] = {*value, *value};
    for (size_t i = 0; i < 2; i++) {
        if (listed) {
            ends[i] = *value->items[i];
        } else {
            ends[i].text = g_strstrip(halves[i]);
        }
    }
    if (read_size(&ends[0], 1, MAX_POSITION, &output->first_column)) {
        read_size(&ends[1], output->first_column, MAX_POSITION, &output->last_column);
    }
}

/* In quotes, digits are a header. */
static char *read_table_column(const node *value, size_t *number) {
    char *text = read_text(value);
    if (text && !value->quoted && !text[strspn(text, "-0123456789")]) {
        read_size(value, 1, MAX_CSV_CELLS, number);
    }
    return text;
}

/* The empty pointer is the whole document. */
static char *read_pointer(const node *value) {
    if (!value) {
        return NULL;
    }
    char *text = value->quoted && !*value->text ? g_strdup("") : read_text(value);
    if (text && !g_regex_match_simple("^(/([^~]|~[01])*+)?\\z", text, G_REGEX_RAW, 0)) {
        node_fault(value,
                   "%s takes a JSON Pointer such as /modes/0/frequency, with ~0 for ~ and ~1 for "
                   "/ in a name, not '%s'",
                   value->label, node_shown(value));
    }
    return text;
}

static const char *first_given(const node *entry, const char *const *keys) {
    while (*keys && !node_get(entry, *keys)) {
        keys++;
    }
    return *keys;
}

/* Why the keys do not go together, or NULL. */
static const char *find_conflict(const node *entry, model_kind kind, const study_output *output) {
    const bool has_line = node_get(entry, "line") != NULL;
    const bool has_columns = node_get(entry, "columns") != NULL;
    const bool has_column = node_get(entry, "column") != NULL;
    const bool has_json = node_get(entry, "json") != NULL;
    const bool has_match = node_get(entry, "match") != NULL;
    const bool has_length = node_get(entry, "length") != NULL;
    if (has_match && (has_line || has_columns)) {
        return "it is found either by match, or by line and columns";
    }
    if (has_match + has_json + has_column + has_columns > 1 || (has_json && has_line)) {
        return "it is found by just one of match, json, column (of a table), and columns (of "
               "letters)";
    }
    if (kind != MODEL_SINGLE && kind != MODEL_NONE &&
        (node_get(entry, "file") || has_match || has_line || has_columns || has_column ||
         has_json)) {
        return "file, match, line, columns, column and json need a command with 'interface: "
               "single'";
    }
    if (has_length && kind != MODEL_BATCH && kind != MODEL_DAKOTA && kind != MODEL_NONE) {
        return "length needs 'interface: batch' or 'dakota'; otherwise read a series by column, "
               "json or match";
    }
    if (node_get(entry, "take") &&
        (has_line || !(has_match || has_json || has_column || has_length))) {
        return "take chooses among several values, and so needs match, json, length, or column "
               "without line";
    }
    if (node_get(entry, "along") && !((has_column || has_json) && output_has_series(output))) {
        return "along orders a series, and so needs column or json, and 'take: min', max or absmax";
    }
    return NULL;
}

void read_output_rule(const node *entry, model_kind kind, study_output *output) {
    static const char *const keys[] = {"unit", "description", "formula",
                                       /* From here on, for what the model gives. */
                                       "file", "match", "line", "columns", "column", "json", "take",
                                       "length", "along", NULL};
    enum {
        FIRST_RULE_KEY = 3
    };
    if (!read_keys(entry, keys)) {
        return;
    }
    const size_t faults = document_fault_count(entry->owner);
    output->unit = read_text(node_get(entry, "unit"));
    const node *description = node_get(entry, "description");
    output->description = description && *description->text ? g_strdup(description->text) : NULL;
    output->is_derived = node_get(entry, "formula") != NULL;
    if (output->is_derived && first_given(entry, keys + FIRST_RULE_KEY)) {
        node_fault(entry,
                   "%s has a formula, and so cannot have %s; read the value as another output, "
                   "and name that in the formula",
                   entry->label, first_given(entry, keys + FIRST_RULE_KEY));
        return;
    }
    output->file = read_run_path(node_get(entry, "file"));
    output->match = read_pattern(node_get(entry, "match"));
    read_line(node_get(entry, "line"), output);
    if (node_get(entry, "columns")) {
        read_columns(node_get(entry, "columns"), output);
    }
    output->column = read_table_column(node_get(entry, "column"), &output->column_number);
    output->json = read_pointer(node_get(entry, "json"));
    output->along = output->json
                        ? read_pointer(node_get(entry, "along"))
                        : read_table_column(node_get(entry, "along"), &output->along_number);
    read_size(node_get(entry, "length"), 1, MAX_SERIES_LENGTH, &output->length);
    int take = TAKE_LAST;
    output->has_take = read_choice(node_get(entry, "take"), take_names, &take);
    output->take = (take_rule)take;
    const char *conflict = find_conflict(entry, kind, output);
    if (conflict && document_fault_count(entry->owner) == faults) {
        node_fault(entry, "%s: %s", entry->label, conflict);
    }
}

bool output_has_series(const study_output *output) {
    return output->take == TAKE_MIN || output->take == TAKE_MAX || output->take == TAKE_ABSMAX;
}
