#include "formats/document_parse.h"

#include "base/limits.h"

#include <string.h>

typedef struct {
    document *file;
    const char *text;
    yaml_parser_t parser;
    yaml_event_t event;
    size_t gap; /* letters between the last event and this one */
    GHashTable *anchors;
    size_t values, max_values;
} builder;

typedef struct {
    node *value;
    size_t values; /* in its tree */
} anchor;

static const char digits[] = "0123456789";

/* Records a fault and is NULL. */
#define GIVE_UP(build, ...) (document_fault((build)->file, __VA_ARGS__), (node *)NULL)

static bool advance(builder *build) {
    const size_t last_end = build->event.end_mark.index;
    yaml_event_delete(&build->event);
    if (!yaml_parser_parse(&build->parser, &build->event)) {
        document_report_syntax(build->file, build->text, &build->parser);
        return false;
    }
    build->gap = build->event.start_mark.index - last_end;
    return true;
}

static int event_line(const builder *build) {
    return (int)build->event.start_mark.line + 1;
}

static node *new_node(builder *build, node_kind kind, const char *text) {
    node *made = document_allocate(build->file, sizeof(node) + strlen(text) + 1);
    if (made) {
        *made = (node){.owner = build->file,
                       .kind = kind,
                       .line = event_line(build),
                       .text = memcpy(made + 1, text, strlen(text) + 1),
                       .label = "the file"};
    }
    return made;
}

static node *parse_scalar(builder *build) {
    const char *text = (const char *)build->event.data.scalar.value;
    if (strlen(text) != build->event.data.scalar.length) {
        return GIVE_UP(build, event_line(build), "the text holds a zero byte");
    }
    const char *tag = (const char *)build->event.data.scalar.tag;
    if (tag && tag[0] == '!') {
        return GIVE_UP(build, event_line(build),
                       "YAML tags mean nothing here; put a value that starts with ! in quotes");
    }
    const bool quoted = build->event.data.scalar.style != YAML_PLAIN_SCALAR_STYLE;
    const bool is_empty =
        !quoted && (!*text || g_str_equal(text, "~") || g_str_equal(text, "null"));
    node *made = new_node(build, is_empty ? NODE_EMPTY : NODE_SCALAR, text);
    if (made) {
        made->quoted = quoted;
    }
    return made;
}

static bool is_whole(const node *value) {
    const char *start = value->text + (value->text[0] == '-');
    return *start && strspn(start, digits) == strlen(start);
}

/* The child before `next`, skipping the value that YAML makes up for a lone key. */
static guint last_written(const GPtrArray *children, guint next) {
    return next - (next > 1 && !((const node *)children->pdata[next - 1])->text[0] &&
                           ((const node *)children->pdata[next - 1])->kind == NODE_EMPTY
                       ? 2
                       : 1);
}

/* Between brackets, YAML splits 1,5 in two. */
static bool follows_decimal_comma(const builder *build, const GPtrArray *children) {
    if (build->event.type != YAML_SCALAR_EVENT || build->gap > 1 || children->len == 0) {
        return false;
    }
    const char *text = (const char *)build->event.data.scalar.value;
    return g_ascii_isdigit(text[0]) && !strchr(text, '.') &&
           is_whole(g_ptr_array_index(children, last_written(children, children->len)));
}

/* Makes one value of the two halves again, which is then refused with its key's name. */
static bool rejoin(builder *build, GPtrArray *children, guint half, guint dropped) {
    const guint first = last_written(children, half);
    const node *whole = g_ptr_array_index(children, first);
    const node *fraction = g_ptr_array_index(children, half);
    g_autofree char *text = g_strconcat(whole->text, ",", fraction->text, NULL);
    node *joined = new_node(build, NODE_SCALAR, text);
    if (joined) {
        joined->line = whole->line;
        children->pdata[first] = joined;
        g_ptr_array_remove_range(children, half, dropped);
    }
    return joined != NULL;
}

static node *parse_node(builder *build, int depth);

/* [1,5] is two numbers, but [1,5, 2,5] and {mean: 1,5} hold decimal commas. */
static bool parse_children(builder *build, int depth, node_kind kind, GPtrArray *children) {
    g_autoptr(GArray) halves = g_array_new(FALSE, FALSE, sizeof(guint));
    bool spaced = false;
    while (advance(build)) {
        if (build->event.type == YAML_SEQUENCE_END_EVENT ||
            build->event.type == YAML_MAPPING_END_EVENT) {
            bool sound = true;
            for (guint i = MIN(halves->len, MAX_LIST_ITEMS); sound && i > 0; i--) {
                const guint half = g_array_index(halves, guint, i - 1);
                if (kind == NODE_LIST) {
                    sound = !spaced || rejoin(build, children, half, 1);
                } else if (half % 2 == 0 &&
                           ((node *)children->pdata[half + 1])->kind == NODE_EMPTY) {
                    sound = rejoin(build, children, half, 2);
                }
            }
            return sound;
        }
        if (follows_decimal_comma(build, children)) {
            g_array_append_val(halves, children->len);
        }
        spaced = spaced || (children->len > 0 && build->gap == 2);
        node *child = parse_node(build, depth + 1);
        if (!child) {
            return false;
        }
        if (kind == NODE_MAPPING && children->len % 2 == 0 && child->kind >= NODE_LIST) {
            return REFUSE(child,
                          "brackets cannot be a key; put a value that starts with {{ in quotes");
        }
        g_ptr_array_add(children, child);
    }
    return false;
}

static bool is_merge_key(const node *key) {
    return !key->quoted && g_str_equal(key->text, "<<");
}

static void merge(node *source, GHashTable *seen, GPtrArray *entries) {
    const bool several = source->kind == NODE_LIST;
    for (size_t s = 0; s < (several ? source->count : 1); s++) {
        const node *mapping = several ? source->items[s] : source;
        if (mapping->kind != NODE_MAPPING) {
            node_fault(source, "<< merges mappings only");
            return;
        }
        for (size_t i = 0; i < mapping->count; i++) {
            if (!g_hash_table_contains(seen, mapping->keys[i]->text)) {
                g_hash_table_insert(seen, g_strdup(mapping->keys[i]->text), mapping->keys[i]);
                g_ptr_array_add(entries, mapping->keys[i]);
                g_ptr_array_add(entries, mapping->items[i]);
            }
        }
    }
}

/* Keys and values in turn, without duplicates, and with merged entries where their << stood. */
static GPtrArray *resolve_entries(const GPtrArray *children) {
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    GPtrArray *entries = g_ptr_array_new();
    for (size_t i = 0; i < children->len; i += 2) {
        node *key = children->pdata[i];
        const node *first = g_hash_table_lookup(seen, key->text);
        if (first && !is_merge_key(key)) {
            node_fault(key, "duplicate key '%s'; it is also on line %d", node_shown(key),
                       first->line);
        } else {
            g_hash_table_insert(seen, g_strdup(key->text), key);
        }
    }
    for (size_t i = 0; i < children->len; i += 2) {
        node *key = children->pdata[i];
        if (is_merge_key(key)) {
            merge(children->pdata[i + 1], seen, entries);
        } else if (g_hash_table_lookup(seen, key->text) == key) {
            g_ptr_array_add(entries, key);
            g_ptr_array_add(entries, children->pdata[i + 1]);
        }
    }
    return entries;
}

static void set_label(node *value, const char *label) {
    value->label = label;
    for (size_t i = 0; value->kind == NODE_LIST && i < value->count; i++) {
        set_label(value->items[i], label);
    }
}

static node *parse_collection(builder *build, int depth, node_kind kind) {
    node *made = new_node(build, kind, "");
    g_autoptr(GPtrArray) children = g_ptr_array_new();
    if (!made || !parse_children(build, depth, kind, children)) {
        return NULL;
    }
    g_autoptr(GPtrArray) entries =
        kind == NODE_LIST ? g_ptr_array_ref(children) : resolve_entries(children);
    made->items = document_allocate(build->file, entries->len * sizeof(node *));
    if (!made->items) {
        return NULL;
    }
    made->count = kind == NODE_LIST ? entries->len : entries->len / 2;
    made->keys = made->items + made->count;
    for (size_t i = 0; i < made->count; i++) {
        made->items[i] = entries->pdata[kind == NODE_LIST ? i : 2 * i + 1];
        if (kind == NODE_MAPPING) {
            made->keys[i] = entries->pdata[2 * i];
            set_label(made->items[i], node_shown(made->keys[i]));
        }
    }
    return made;
}

/* An anchor is known only once its value has ended, so there can be no cycle. */
static node *parse_alias(builder *build) {
    const char *name = (const char *)build->event.data.alias.anchor;
    const anchor *found = g_hash_table_lookup(build->anchors, name);
    if (!found) {
        return GIVE_UP(build, event_line(build),
                       "the alias *%.60s has no anchor that ends before it", name);
    }
    build->values += found->values;
    node *copy = new_node(build, NODE_EMPTY, "");
    if (copy) {
        *copy = *found->value;
        copy->line = event_line(build);
    }
    return copy;
}

static node *parse_node(builder *build, int depth) {
    const yaml_event_t *event = &build->event;
    const size_t values_before = build->values++;
    node *made = NULL;
    g_autofree char *name = NULL;
    if (depth > MAX_NESTING) {
        return GIVE_UP(build, event_line(build),
                       "the nesting is deeper than the limit of %d levels", MAX_NESTING);
    }
    if (event->type == YAML_ALIAS_EVENT) {
        made = parse_alias(build);
    } else if (event->type == YAML_SCALAR_EVENT) {
        name = g_strdup((const char *)event->data.scalar.anchor);
        made = parse_scalar(build);
    } else if (event->type == YAML_SEQUENCE_START_EVENT) {
        name = g_strdup((const char *)event->data.sequence_start.anchor);
        made = parse_collection(build, depth, NODE_LIST);
    } else {
        name = g_strdup((const char *)event->data.mapping_start.anchor);
        made = parse_collection(build, depth, NODE_MAPPING);
    }
    if (made &&
        (build->values > build->max_values || g_hash_table_size(build->anchors) > MAX_ANCHORS)) {
        return GIVE_UP(build, made->line,
                       "the file is past the limit of %d anchors or %zu values, counting what its "
                       "aliases stand for",
                       MAX_ANCHORS, build->max_values);
    }
    if (made && name) {
        const anchor entry = {made, build->values - values_before};
        g_hash_table_replace(build->anchors, g_steal_pointer(&name),
                             g_memdup2(&entry, sizeof entry));
    }
    return made;
}

static node *parse_stream(builder *build) {
    node *root = NULL;
    while (advance(build)) {
        if (build->event.type == YAML_STREAM_END_EVENT) {
            return root ? root : GIVE_UP(build, 1, "the file is empty");
        }
        if (build->event.type == YAML_DOCUMENT_START_EVENT) {
            const int line = event_line(build);
            node *next = advance(build) ? parse_node(build, 1) : NULL;
            if (!next) {
                return NULL;
            }
            if (root && next->kind != NODE_EMPTY) {
                return GIVE_UP(build, line, "a second YAML document starts here; remove the ---");
            }
            root = next->kind == NODE_EMPTY ? root : next;
        }
    }
    return NULL;
}

node *document_parse(document *file, const char *text, size_t length, size_t max_values) {
    g_autoptr(GHashTable) anchors = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    builder build = {.file = file, .text = text, .anchors = anchors, .max_values = max_values};
    if (!yaml_parser_initialize(&build.parser)) {
        return GIVE_UP(&build, 1, "there is not enough memory to read the file");
    }
    yaml_parser_set_input_string(&build.parser, (const unsigned char *)text, length);
    node *root = parse_stream(&build);
    yaml_event_delete(&build.event);
    yaml_parser_delete(&build.parser);
    return root;
}
