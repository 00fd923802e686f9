#include "solver/output/read_json.h"

#include "base/text.h"
#include "solver/output/text_stream.h"

#include <jansson.h>
#include <string.h>

enum {
    MEGABYTE = 1000 * 1000,
    LISTED_KEYS = 8
};

struct json_file {
    json_t *documents; /* an array */
};

/* Python, Julia and MATLAB write NaN and Infinity, which JSON lacks. They become null, so that they
 * spoil only the outputs that take them. */
static GString *with_nulls(const GString *text) {
    static const char *const words[] = {"-Infinity", "Infinity", "-NaN", "NaN",  "-Inf",
                                        "Inf",       "-nan",     "nan",  "-inf", "inf"};
    GString *strict = g_string_sized_new(text->len);
    bool in_string = false;
    for (const char *at = text->str; at < text->str + text->len;) {
        size_t word = in_string || !strchr("-INin", *at) ? G_N_ELEMENTS(words) : 0;
        while (word < G_N_ELEMENTS(words) && strncmp(at, words[word], strlen(words[word])) != 0) {
            word++;
        }
        if (word < G_N_ELEMENTS(words) && !g_ascii_isalpha(at[strlen(words[word])])) {
            g_string_append(strict, "null");
            at += strlen(words[word]);
            continue;
        }
        const gssize length = in_string && at[0] == '\\' && at[1] && at[1] != '\n' ? 2 : 1;
        in_string = *at != '\n' && in_string != (*at == '"');
        g_string_append_len(strict, at, length);
        at += length;
    }
    return strict;
}

/* Not a line of a log, such as "[INFO] step 3" or "[12:00:01] done". */
static bool starts_document(const char *at) {
    if (*at != '[') {
        return *at == '{';
    }
    at += 1 + strspn(at + 1, " \t\n");
    const char *after = at + strspn(at, "0123456789+-.eE");
    return (*at && strchr("{[\"]", *at)) || g_str_has_prefix(at, "null") ||
           g_str_has_prefix(at, "true") || g_str_has_prefix(at, "false") ||
           (after > at && !strchr(":/%", *after) &&
            !(*after == ']' && g_ascii_isalpha(after[1 + strspn(after + 1, " ")])));
}

static long count_line_ends(const char *start, const char *end) {
    long count = 0;
    for (; start < end; start++) {
        count += *start == '\n';
    }
    return count;
}

static bool parse_documents(const GString *text, json_t *documents, GError **error) {
    const size_t flags =
        JSON_ALLOW_NUL | JSON_DISABLE_EOF_CHECK | JSON_DECODE_INT_AS_REAL | JSON_REJECT_DUPLICATES;
    const char *const end = text->str + text->len;
    for (const char *at = text->str; (at += strspn(at, " \t\n")) < end;) {
        if (!starts_document(at)) {
            at = memchr(at, '\n', (size_t)(end - at));
            at = at ? at : end;
            continue;
        }
        json_error_t fault;
        json_t *next = json_loadb(at, (size_t)(end - at), flags, &fault);
        if (!next) {
            g_autofree char *valid = g_utf8_make_valid(fault.text, -1);
            g_autofree char *cause = text_excerpt(valid);
            return READ_FAULT(error, READ_MALFORMED, "line %ld is not valid JSON: %s",
                              count_line_ends(text->str, at) + fault.line, cause);
        }
        json_array_append_new(documents, next);
        at += fault.position;
    }
    return json_array_size(documents) > 0 ||
           READ_FAULT(error, READ_NO_MATCH, "no line starts a JSON object or array");
}

json_file *json_file_read(FILE *file, GError **error) {
    g_autoptr(text_stream) stream = text_stream_new(file);
    g_autoptr(GString) text = g_string_new(NULL);
    while (text_stream_append(stream, text)) {
        if (text->len > (size_t)MAX_JSON_MEGABYTES * MEGABYTE) {
            read_fault_set(error, READ_MALFORMED,
                           "it is larger than the limit of %d MB for JSON; `column` and `match` "
                           "read files of any size",
                           MAX_JSON_MEGABYTES);
            return NULL;
        }
    }
    g_autoptr(GString) strict = with_nulls(text);
    g_autoptr(json_file) read = g_new(json_file, 1);
    read->documents = json_array();
    return parse_documents(strict, read->documents, error) ? g_steal_pointer(&read) : NULL;
}

void json_file_free(json_file *documents) {
    if (documents) {
        json_decref(documents->documents);
        g_free(documents);
    }
}

typedef struct {
    GPtrArray *values; /* of json_t */
    /* Where the pointer first led nowhere. */
    json_t *dead_end;
    const char *rest;
} pointer_walk;

static char *unescape(const char *token, size_t length) {
    GString *key = g_string_new_len(token, (gssize)length);
    g_string_replace(key, "~1", "/", 0);
    g_string_replace(key, "~0", "~", 0);
    return g_string_free(key, FALSE);
}

/* RFC 6901, where * also stands for each element of an array. False at a dead end. */
static bool follow(pointer_walk *walk, json_t *value, const char *rest) {
    if (!*rest) {
        const bool is_array = json_is_array(value);
        for (size_t i = 0; i < (is_array ? json_array_size(value) : 1); i++) {
            g_ptr_array_add(walk->values, is_array ? json_array_get(value, i) : value);
        }
        return true;
    }
    const char *next = strchrnul(rest + 1, '/');
    g_autofree char *key = unescape(rest + 1, (size_t)(next - rest - 1));
    if (json_is_array(value) && g_str_equal(key, "*")) {
        bool reached = true;
        for (size_t i = 0; i < json_array_size(value); i++) {
            reached = follow(walk, json_array_get(value, i), next) && reached;
        }
        return reached;
    }
    guint64 index = 0;
    json_t *child =
        g_ascii_string_to_unsigned(key, 10, 0, G_MAXINT, &index, NULL) && json_is_array(value)
            ? json_array_get(value, index)
            : json_object_get(value, key);
    if (!child && !walk->dead_end) {
        walk->dead_end = value;
        walk->rest = rest;
    }
    return child && follow(walk, child, next);
}

static char *describe_contents(json_t *value) {
    if (json_is_array(value)) {
        return g_strdup_printf("is an array of %zu, counted from 0", json_array_size(value));
    }
    GString *text = g_string_new(json_object_size(value) > 0 ? "has" : "has nothing in it");
    void *entry = json_object_iter(value);
    for (size_t i = 0; entry && i < LISTED_KEYS; entry = json_object_iter_next(value, entry), i++) {
        g_autofree char *key = text_excerpt(json_object_iter_key(entry));
        g_string_append_printf(text, "%s '%s'", i > 0 ? "," : "", key);
    }
    return g_string_free(g_string_append(text, entry ? " and more" : ""), FALSE);
}

/* A document without the value is passed over, but not one that has only some of them. */
static bool collect(const json_file *file, const char *pointer, GPtrArray *values, GError **error) {
    pointer_walk walk = {.values = values};
    bool is_partial = false;
    for (size_t i = 0; !is_partial && i < json_array_size(file->documents); i++) {
        const guint before = values->len;
        walk.dead_end = NULL;
        is_partial =
            !follow(&walk, json_array_get(file->documents, i), pointer) && values->len > before;
    }
    if (values->len > 0 && !is_partial) {
        return true;
    }
    if (!walk.dead_end) {
        return READ_FAULT(error, READ_NO_MATCH, "the array at %s is empty", pointer);
    }
    g_autofree char *contents = describe_contents(walk.dead_end);
    g_autofree char *parent = g_strndup(pointer, (size_t)(walk.rest - pointer));
    return READ_FAULT(error, READ_NO_MATCH, "there is nothing at %s: %s %s", pointer,
                      *parent ? parent : "the document", contents);
}

static bool to_number(json_t *value, const char *pointer, double *number, GError **error) {
    *number = json_is_boolean(value) ? json_is_true(value) : json_number_value(value);
    const text_span text = {json_string_value(value), json_string_length(value), 0};
    if (json_is_number(value) || json_is_boolean(value) ||
        (json_is_string(value) && parse_value(text, number, NULL))) {
        return true;
    }
    if (json_is_null(value) || (json_is_string(value) && is_non_number(text.text, text.length))) {
        return READ_FAULT(error, READ_NOT_FINITE, "%s holds null, NaN or an infinity", pointer);
    }
    if (json_is_string(value)) {
        g_autofree char *shown = text_excerpt(text.text);
        return READ_FAULT(error, READ_MALFORMED, "%s holds the text '%s'", pointer, shown);
    }
    g_autofree char *contents = describe_contents(value);
    return READ_FAULT(error, READ_MALFORMED,
                      "%s leads to no number, but to what %s; go on with the pointer, where * "
                      "stands for each element of an array",
                      pointer, contents);
}

bool read_json(const json_file *documents, selection *found, GError **error) {
    const study_output *output = found->output;
    g_autoptr(GPtrArray) values = g_ptr_array_new();
    g_autoptr(GPtrArray) along = g_ptr_array_new();
    if (!collect(documents, output->json, values, error) ||
        (output->along && !collect(documents, output->along, along, error))) {
        return false;
    }
    if (output->along && along->len != values->len) {
        return READ_FAULT(error, READ_MALFORMED, "%s has %u values, but %s has %u", output->json,
                          values->len, output->along, along->len);
    }
    for (guint i = 0; i < values->len; i++) {
        double value = 0;
        double position = 0;
        GError *fault = NULL;
        if (to_number(values->pdata[i], output->json, &value, &fault) &&
            (!output->along || to_number(along->pdata[i], output->along, &position, &fault))) {
            selection_add(found, value, position);
        } else {
            selection_add_fault(found, fault);
        }
    }
    return true;
}
