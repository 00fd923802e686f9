#include "solver/input/marked_text.h"

#include "base/console.h"
#include "base/fault.h"
#include "base/text.h"
#include "solver/input/marker_check.h"
#include "solver/input/marker_setting.h"

#include <string.h>

enum {
    MEGABYTE = 1000 * 1000
};

/* A marker, or else the start or the end of a block. */
typedef struct {
    size_t offset; /* in the literal text */
    const marker *place;
    size_t repeats; /* at the start of a block */
    size_t end;     /* there too: the item that ends it */
} item;

struct marked_text {
    char *path;
    GString *literal;
    GArray *items;
    GPtrArray *markers;
    const char *wide_encoding; /* NULL unless the text was converted to UTF-8 */
};

typedef struct {
    marked_text *text;
    const marker_context *context;
    marker_scope scope;
    GHashTable *known; /* markers so far, by their block and text */
    GHashTable *like;  /* a checked marker for each field and format */
    const char *start, *end;
    const char *counted; /* how far `line` is known */
    int line, block_line;
    size_t block_item;
} scanner;

void marked_text_free(marked_text *text) {
    g_free(text->path);
    g_string_free(text->literal, TRUE);
    g_array_unref(text->items);
    g_ptr_array_unref(text->markers);
    g_free(text);
}

const GPtrArray *marked_text_markers(const marked_text *text) {
    return text->markers;
}

static void add_item(const scanner *in, item next) {
    next.offset = in->text->literal->len;
    g_array_append_val(in->text->items, next);
}

/* Every point of a field has the same distribution, so one check serves {{k[1]:%8.3f}} and the next
 * hundred thousand. */
static bool check(const scanner *in, marker *place, GError **error) {
    const marker_source source =
        place->formula ? (marker_source){FROM_INDEX, 0} : marker_source_at(place, 0);
    const study_input *field =
        source.kind == FROM_ROW ? place->inputs->of_model[source.index]->whole : NULL;
    g_autofree char *key =
        field ? g_strdup_printf("%d %s%s", place->setting, field->name, strrchr(place->text, ']'))
              : NULL;
    const marker *like = key ? g_hash_table_lookup(in->like, key) : NULL;
    if (like) {
        place->format = like->format;
        place->median = like->median;
        place->spread = like->spread;
        return true;
    }
    g_autofree char *warning = NULL;
    if (!marker_check(place, &warning, error)) {
        return false;
    }
    if (warning) {
        console_warn("%s:%d: %s.", in->context->path, in->line, warning);
    }
    if (key) {
        g_hash_table_insert(in->like, g_steal_pointer(&key), place);
    }
    return true;
}

static bool check_for_shell(const marker *place, GError **error) {
    const marker_source source =
        place->formula ? (marker_source){FROM_INDEX, 0} : marker_source_at(place, 0);
    for (size_t k = 0; source.kind == FROM_COLUMN && k < place->block->point_count; k++) {
        const char *cell = place->block->columns[source.index * place->block->point_count + k];
        if (cell[strspn(cell, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "+-._")]) {
            return FAULT(error, FAULT_INPUT,
                         "at point %zu, %s holds more than letters and digits, which the shell "
                         "might obey; use it in a template",
                         k + 1, place->text);
        }
    }
    return true;
}

/* `open` and `after` enclose the marker with its braces. */
static bool take_marker(scanner *in, const char *inside, const char *open, const char *after,
                        bool *taken, GError **error) {
    const marker_setting setting =
        find_setting(in->start, open, after, in->end, in->context->is_command);
    g_autofree char *key =
        g_strdup_printf("%d %s\n%s", setting, in->scope.block ? in->scope.block->name : "", inside);
    marker *place = g_hash_table_lookup(in->known, key);
    if (!place) {
        GError *fault = NULL;
        place = marker_parse(inside, &in->scope, &fault);
        if (fault) {
            g_propagate_error(error, fault);
        }
        if (!place) {
            return !fault;
        }
        place->line = in->line;
        place->setting = setting;
        g_ptr_array_add(in->text->markers, place);
        g_hash_table_insert(in->known, g_steal_pointer(&key), place);
        if (!check(in, place, error) ||
            (in->context->is_command && !check_for_shell(place, error))) {
            return false;
        }
    }
    add_item(in, (item){.place = place});
    *taken = true;
    return true;
}

/* A block's tag that stands alone takes its line with it. Gives where the text goes on. */
static const char *drop_lone_line(const scanner *in, const char *open, const char *after) {
    const char *before = open;
    while (before > in->start && (before[-1] == ' ' || before[-1] == '\t')) {
        before--;
    }
    const char *next = after;
    while (next < in->end && (*next == ' ' || *next == '\t' || *next == '\r')) {
        next++;
    }
    if ((before > in->start && before[-1] != '\n') || (next < in->end && *next != '\n')) {
        return after;
    }
    g_string_truncate(in->text->literal, in->text->literal->len - (size_t)(open - before));
    return next + (next < in->end);
}

static bool take_tag(scanner *in, const char *inside, const char *open, const char **after,
                     bool *taken, GError **error) {
    const char *name = inside + 1 + strspn(inside + 1, " \t");
    const study_input *input = marker_find_input(in->scope.inputs, name);
    const bool opens = *inside == '#';
    if (!input && !in->scope.inputs->has_field) {
        return true;
    }
    if (!input || !input->field || !input->in_model) {
        return FAULT(error, FAULT_INPUT, "{{%s}} names no field of the model", inside);
    }
    if (in->scope.block && (opens || in->scope.block != input)) {
        return FAULT(error, FAULT_INPUT,
                     "{{%s}} comes before {{/%s}} has closed the block of line %d", inside,
                     in->scope.block->name, in->block_line);
    }
    if (!opens && !in->scope.block) {
        return FAULT(error, FAULT_INPUT, "{{%s}} has no {{#%s}} before it", inside, name);
    }
    *after = drop_lone_line(in, open, *after);
    if (opens) {
        in->block_item = in->text->items->len;
        in->block_line = in->line;
    } else {
        g_array_index(in->text->items, item, in->block_item).end = in->text->items->len;
    }
    add_item(in, (item){.repeats = opens ? input->field->point_count : 0});
    in->scope.block = opens ? input : NULL;
    *taken = true;
    return true;
}

/* Takes what stands between double braces; *taken stays false if that is plain text. */
static bool take_braces(scanner *in, const char *open, const char **after, bool *taken,
                        GError **error) {
    size_t length = (size_t)(*after - open) - strlen("{{}}");
    g_autofree char *inside = text_decode(open + 2, &length);
    for (; in->counted < open; in->counted++) {
        in->line += *in->counted == '\n';
    }
    if (!inside) {
        return true;
    }
    const bool is_row = g_hash_table_contains(in->scope.rows, g_strstrip(inside));
    if (!is_row && g_str_equal(inside, "study")) {
        g_string_append(in->text->literal, in->context->folder);
        *taken = true;
        return true;
    }
    return !is_row && (*inside == '#' || *inside == '/')
               ? take_tag(in, inside, open, after, taken, error)
               : take_marker(in, inside, open, *after, taken, error);
}

/* What follows the closing braces of a marker whose inside starts at `at`, or NULL. */
static const char *after_marker(const char *at, const char *end) {
    end = end - at > MAX_MARKER_BYTES ? at + MAX_MARKER_BYTES : end;
    while (at < end && !strchr("{}\r\n", *at)) {
        at++;
    }
    return end - at >= 2 && at[0] == '}' && at[1] == '}' ? at + 2 : NULL;
}

static bool scan(scanner *in, GError **error) {
    GString *literal = in->text->literal;
    const char *at = in->start;
    for (const char *open; (open = memmem(at, (size_t)(in->end - at), "{{", 2));) {
        g_string_append_len(literal, at, open - at);
        const char *after = after_marker(open + 2, in->end);
        bool taken = false;
        if (after && !take_braces(in, open, &after, &taken, error)) {
            g_prefix_error(error, "%s:%d: ", in->context->path, in->line);
            return false;
        }
        g_string_append_len(literal, "{", !taken);
        at = taken ? after : open + 1;
    }
    g_string_append_len(literal, at, in->end - at);
    return !in->scope.block ||
           FAULT(error, FAULT_INPUT, "%s:%d: {{#%s}} is never closed by {{/%s}}", in->context->path,
                 in->block_line, in->scope.block->name, in->scope.block->name);
}

static void free_marker(void *place) {
    marker_free(place);
}

marked_text *marked_text_parse(const char *bytes, size_t length, const marker_context *context,
                               GError **error) {
    g_autoptr(marked_text) text = g_new(marked_text, 1);
    *text = (marked_text){.path = g_strdup(context->path),
                          .literal = g_string_new(NULL),
                          .items = g_array_new(FALSE, FALSE, sizeof(item)),
                          .markers = g_ptr_array_new_with_free_func(free_marker)};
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
    g_autoptr(GHashTable) rows = marker_rows(context->inputs);
    g_autoptr(GHashTable) known = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GHashTable) like = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    scanner in = {.text = text,
                  .context = context,
                  .scope = {.inputs = context->inputs, .rows = rows},
                  .known = known,
                  .like = like,
                  .start = bytes,
                  .end = bytes + length,
                  .counted = bytes,
                  .line = context->line};
    return scan(&in, error) ? g_steal_pointer(&text) : NULL;
}

typedef struct {
    const marked_text *text;
    const double *x;
    GString *filled;
    GArray *offsets; /* of size_t: where each value starts; NULL if that is not wanted */
} filler;

/* The text from `copied` to item `end`, with the items from `first`. */
static bool fill_items(const filler *out, size_t first, size_t end, size_t copied, size_t point,
                       GError **error) {
    const GString *literal = out->text->literal;
    const GArray *items = out->text->items;
    for (size_t i = first; i <= end; i++) {
        const item *next =
            i < items->len ? &g_array_index(items, item, i) : &(item){.offset = literal->len};
        g_string_append_len(out->filled, literal->str + copied, (gssize)(next->offset - copied));
        copied = next->offset;
        if (next->place && out->offsets) {
            g_array_append_val(out->offsets, out->filled->len);
        }
        if (next->place && !marker_write(next->place, out->x, point, out->filled, error)) {
            g_prefix_error(error, "%s:%d: ", out->text->path, next->place->line);
            return false;
        }
        for (size_t k = 0; k < next->repeats; k++) {
            if (!fill_items(out, i + 1, next->end, copied, k, error)) {
                return false;
            }
        }
        if (next->repeats > 0) {
            i = next->end;
            copied = g_array_index(items, item, i).offset;
        }
    }
    return out->filled->len / MEGABYTE < MAX_FILLED_MEGABYTES ||
           FAULT(error, FAULT_INPUT, "%s: once filled, it is larger than the limit of %d MB",
                 out->text->path, MAX_FILLED_MEGABYTES);
}

GString *marked_text_fill(const marked_text *text, const double *point, GError **error) {
    g_autoptr(GString) filled = g_string_sized_new(text->literal->len);
    if (!fill_items(&(filler){text, point, filled, NULL}, 0, text->items->len, 0, 0, error)) {
        return NULL;
    }
    size_t length = 0;
    g_autofree char *wide = text->wide_encoding
                                ? g_convert(filled->str, (gssize)filled->len, text->wide_encoding,
                                            "UTF-8", NULL, &length, NULL)
                                : NULL;
    return wide ? g_string_new_len(wide, (gssize)length) : g_steal_pointer(&filled);
}

GPtrArray *marked_text_filled_lines(const marked_text *text, const double *point, size_t most,
                                    size_t *total) {
    g_autoptr(GString) filled = g_string_new(NULL);
    g_autoptr(GArray) offsets = g_array_new(FALSE, FALSE, sizeof(size_t));
    fill_items(&(filler){text, point, filled, offsets}, 0, text->items->len, 0, 0, NULL);
    GPtrArray *lines = g_ptr_array_new_with_free_func(g_free);
    *total = 0;
    guint next = 0;
    for (size_t start = 0, number = 1; next < offsets->len && start < filled->len; number++) {
        const char *line_end = memchr(filled->str + start, '\n', filled->len - start);
        const size_t end = line_end ? (size_t)(line_end - filled->str) : filled->len;
        const guint before = next;
        while (next < offsets->len && g_array_index(offsets, size_t, next) <= end) {
            next++;
        }
        if (next > before && (*total)++ < most) {
            size_t length = end - start;
            g_autofree char *line = text_decode(filled->str + start, &length);
            g_ptr_array_add(lines,
                            g_strdup_printf("%zu\t%s", number, line ? g_strchomp(line) : ""));
        }
        start = end + 1;
    }
    return lines;
}
