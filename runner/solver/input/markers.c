#include "solver/input/markers.h"

#include "base/fault.h"
#include "base/number.h"
#include "base/text.h"

#include <float.h>
#include <string.h>

enum {
    LONGEST_MARKER = 256,
    LONGEST_DEFAULT_NUMBER = 20, /* CalculiX reads no further */
    FORMAT_SIZE = 16
};

typedef struct {
    size_t offset; /* in the literal text */
    size_t input;
    char format[FORMAT_SIZE]; /* checked; empty for the default */
} marker;

struct marked_text {
    GString *literal;
    GArray *markers;
    const char *wide_encoding; /* NULL unless the text was converted to UTF-8 */
};

void marked_text_free(marked_text *text) {
    g_string_free(text->literal, TRUE);
    g_array_unref(text->markers);
    g_free(text);
}

/* Lets nothing but one conversion of a double through to printf. */
static bool set_format(marker *place, const char *format, GError **error) {
    const size_t length = strlen(format);
    if (g_regex_match_simple("^%[-+ 0#]{0,4}[0-9]{0,2}(\\.[0-9]{0,2})?l?[eEfFgG]\\z", format, 0,
                             0)) {
        g_strlcpy(place->format, format, sizeof place->format);
    } else if (g_regex_match_simple("^%[-+ 0]{0,4}[0-9]{0,2}[di]\\z", format, 0, 0)) {
        g_snprintf(place->format, sizeof place->format, "%.*s.0f", (int)length - 1, format);
    } else {
        g_autofree char *shown = text_excerpt(format);
        return FAULT(error, FAULT_INPUT,
                     "'%s' is not a format for a number; write one such as %%12.5E, %%.3f or %%g",
                     shown);
    }
    return true;
}

static bool find_input(const input_space *inputs, const char *name, size_t *input) {
    for (*input = 0; *input < inputs->model_count; ++*input) {
        if (g_str_equal(inputs->of_model[*input]->name, name)) {
            return true;
        }
    }
    return false;
}

static bool refuse_name(const input_space *inputs, const char *name, GError **error) {
    g_autofree const char **names = g_new(const char *, inputs->count + 1);
    for (size_t i = 0; i < inputs->count; i++) {
        names[i] = inputs->all[i].name;
        if (g_str_equal(names[i], name)) {
            return FAULT(error, FAULT_INPUT,
                         "the marker {{%s}} names an input that has `in_model: false`", name);
        }
    }
    names[inputs->count] = "study";
    const char *near = text_suggest(name, inputs->count + 1, names);
    g_autofree char *hint = near ? g_strdup_printf("; did you mean {{%s}}?", near) : g_strdup("");
    return FAULT(error, FAULT_INPUT, "the marker {{%s}} names no input%s", name, hint);
}

/* Other languages double their braces too, as in {{1, 2}} and {{print $1}}. */
static bool looks_like_marker(const char *name, const char *format) {
    return g_regex_match_simple("^(?!\\d)[\\w][-\\w.]*\\z", name, 0, 0) &&
           (!format || !strpbrk(format, "'\",$;"));
}

/* Takes what stands between double braces; *taken stays false if that is plain text. */
static bool take_marker(marked_text *text, char *inside, const marker_context *context, bool *taken,
                        GError **error) {
    marker place = {.offset = text->literal->len};
    char *name = g_strstrip(inside);
    char *format = find_input(context->inputs, name, &place.input) ? NULL : strrchr(name, ':');
    if (format) {
        *format = '\0';
        format = g_strchug(format + 1);
        g_strchomp(name);
    }
    if (find_input(context->inputs, name, &place.input)) {
        *taken = !format || set_format(&place, format, error);
        g_array_append_val(text->markers, place);
        return *taken;
    }
    if (!format && g_str_equal(name, "study")) {
        g_string_append(text->literal, context->folder);
        *taken = true;
        return true;
    }
    return !looks_like_marker(name, format) || refuse_name(context->inputs, name, error);
}

/* The closing braces of a marker whose inside starts at `at`, or NULL. */
static const char *closing_braces(const char *at, const char *end) {
    end = end - at > LONGEST_MARKER ? at + LONGEST_MARKER : end;
    while (at < end && !strchr("{}\r\n", *at)) {
        at++;
    }
    return end - at >= 2 && at[0] == '}' && at[1] == '}' ? at : NULL;
}

static int line_at(const char *start, const char *at, int line) {
    for (; start < at; start++) {
        line += *start == '\n';
    }
    return line;
}

static bool scan(marked_text *text, const char *start, const char *end,
                 const marker_context *context, GError **error) {
    const char *at = start;
    for (const char *open; (open = memmem(at, (size_t)(end - at), "{{", 2));) {
        g_string_append_len(text->literal, at, open - at);
        const char *close = closing_braces(open + 2, end);
        bool taken = false;
        size_t length = close ? (size_t)(close - open - 2) : 0;
        g_autofree char *inside = close ? text_decode(open + 2, &length) : NULL;
        if (inside && !take_marker(text, inside, context, &taken, error)) {
            g_prefix_error(error, "%s:%d: ", context->path, line_at(start, open, context->line));
            return false;
        }
        if (!taken) {
            g_string_append_c(text->literal, '{');
        }
        at = taken ? close + 2 : open + 1;
    }
    g_string_append_len(text->literal, at, end - at);
    return true;
}

marked_text *marked_text_parse(const char *bytes, size_t length, const marker_context *context,
                               GError **error) {
    g_autoptr(marked_text) text = g_new0(marked_text, 1);
    text->literal = g_string_new(NULL);
    text->markers = g_array_new(FALSE, FALSE, sizeof(marker));
    g_autofree char *narrow = NULL;
    if (text_is_wide(bytes, length)) {
        /* With the byte order named, a byte-order mark is kept like any other letter. */
        const char *encoding = bytes[0] == '\0' || bytes[0] == '\xFE' ? "UTF-16BE" : "UTF-16LE";
        size_t narrow_length = 0;
        narrow = g_convert(bytes, (gssize)length, "UTF-8", encoding, NULL, &narrow_length, NULL);
        if (narrow) {
            text->wide_encoding = encoding;
            bytes = narrow;
            length = narrow_length;
        }
    }
    return scan(text, bytes, bytes + length, context, error) ? g_steal_pointer(&text) : NULL;
}

bool marked_text_uses(const marked_text *text, size_t input) {
    for (guint i = 0; i < text->markers->len; i++) {
        if (g_array_index(text->markers, marker, i).input == input) {
            return true;
        }
    }
    return false;
}

static void append_value(GString *filled, const char *format, double value) {
    if (*format) {
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat-nonliteral" /* set_format has checked it */
        g_string_append_printf(filled, format, value);
#pragma GCC diagnostic pop
        return;
    }
    const size_t start = filled->len;
    number_append(filled, value);
    for (int digits = DBL_DECIMAL_DIG; filled->len - start > LONGEST_DEFAULT_NUMBER; digits--) {
        g_string_append_printf(g_string_truncate(filled, start), "%.*g", digits, value);
    }
}

GString *marked_text_fill(const marked_text *text, const double *point) {
    GString *filled = g_string_sized_new(text->literal->len);
    size_t copied = 0;
    for (guint i = 0; i < text->markers->len; i++) {
        const marker *place = &g_array_index(text->markers, marker, i);
        g_string_append_len(filled, text->literal->str + copied, (gssize)(place->offset - copied));
        append_value(filled, place->format, point[place->input]);
        copied = place->offset;
    }
    g_string_append_len(filled, text->literal->str + copied, (gssize)(text->literal->len - copied));
    size_t length = 0;
    g_autofree char *wide = text->wide_encoding
                                ? g_convert(filled->str, (gssize)filled->len, text->wide_encoding,
                                            "UTF-8", NULL, &length, NULL)
                                : NULL;
    return wide ? g_string_append_len(g_string_truncate(filled, 0), wide, (gssize)length) : filled;
}
