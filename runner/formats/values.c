#include "formats/values.h"

#include "base/limits.h"
#include "base/number.h"
#include "base/text.h"
#include "formats/decimal.h"
#include "formats/formula.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    LISTED_CHOICES = 24
};

/* Above this, a double skips whole numbers. */
static const double largest_exact_count = 0x1p53;

static size_t count_words(const char *const *words) {
    size_t count = 0;
    while (words[count]) {
        count++;
    }
    return count;
}

/* -1 if there is none. */
static int find_word(const char *text, const char *const *words) {
    for (int i = 0; words[i]; i++) {
        if (g_str_equal(text, words[i])) { /* as nearly always, and far quicker than folding */
            return i;
        }
    }
    g_autofree char *folded = text_fold(text);
    for (int i = 0; words[i]; i++) {
        g_autofree char *word = text_fold(words[i]);
        if (g_str_equal(folded, word)) {
            return i;
        }
    }
    return -1;
}

const char *refuse_unknown(const node *word, const char *what, size_t count,
                           const char *const *known) {
    const bool holds_value = strpbrk(word->text, ":=") != NULL;
    const char *suggestion = holds_value ? NULL : text_suggest(node_shown(word), count, known);
    g_autoptr(GString) advice = g_string_new(NULL);
    if (suggestion) {
        g_string_printf(advice, "; did you mean '%s'?", suggestion);
    } else if (strchr(word->text, ')')) {
        g_string_assign(advice, "; between { }, put a formula with commas in quotes");
    } else if (holds_value) {
        g_string_assign(advice, "; write key: value, with a space after the colon");
    } else {
        for (size_t i = 0; i < count && i <= LISTED_CHOICES; i++) {
            g_string_append(advice, i == 0 ? "; the choices are " : ", ");
            g_string_append(advice, i < LISTED_CHOICES ? known[i] : "...");
        }
    }
    node_fault(word, "unknown %s '%s'%s", what, node_shown(word), advice->str);
    return suggestion;
}

bool read_keys(const node *mapping, const char *const *keys) {
    if (!mapping || mapping->kind == NODE_EMPTY) {
        return mapping != NULL;
    }
    if (mapping->kind != NODE_MAPPING) {
        return REFUSE(mapping, "%s must hold keys and values, such as '%s: ...'", mapping->label,
                      keys[0]);
    }
    const size_t count = count_words(keys);
    for (size_t i = 0; i < mapping->count; i++) {
        node *key = mapping->keys[i];
        const int index = find_word(node_shown(key), keys);
        const char *meant = index >= 0 ? keys[index] : refuse_unknown(key, "key", count, keys);
        const node *other = meant ? node_get(mapping, meant) : NULL;
        if (meant && !other) {
            key->text = meant;
        } else if (index >= 0 && other && other != mapping->items[i]) {
            node_fault(key, "duplicate key '%s'; it is also on line %d", meant, other->line);
        }
        if (!meant && i > MAX_LIST_ITEMS) {
            return false; /* this is some other kind of file */
        }
    }
    return true;
}

const node *node_get(const node *mapping, const char *key) {
    for (size_t i = 0; mapping && mapping->kind == NODE_MAPPING && i < mapping->count; i++) {
        if (g_str_equal(mapping->keys[i]->text, key)) {
            return mapping->items[i];
        }
    }
    return NULL;
}

const node *node_require(const node *mapping, const char *key) {
    const node *value = node_get(mapping, key);
    if (mapping && !value) {
        node_fault(mapping, "%s needs the key '%s'", mapping->label, key);
    }
    return value;
}

size_t read_items(const node *list, size_t limit) {
    if (!list || list->kind != NODE_LIST) {
        return list && list->kind != NODE_EMPTY;
    }
    if (list->count > limit) {
        node_fault(list, "%s has %zu items, above the limit of %zu", list->label, list->count,
                   limit);
        return 0;
    }
    return list->count;
}

const node *node_item(const node *list, size_t index) {
    return list->kind == NODE_LIST ? list->items[index] : list;
}

static bool is_scalar(const node *value) {
    if (!value || (value->kind == NODE_SCALAR && value->text[0])) {
        return value != NULL;
    }
    if (value->kind == NODE_LIST || value->kind == NODE_MAPPING) {
        return REFUSE(value,
                      "%s must be a single value, not a %s; put text with brackets in quotes",
                      value->label, value->kind == NODE_LIST ? "list" : "mapping");
    }
    return REFUSE(value, "%s has no value", value->label);
}

char *read_text(const node *value) {
    return is_scalar(value) ? g_strdup(value->text) : NULL;
}

char *read_remark(const node *value) {
    return value && value->kind == NODE_SCALAR && value->text[0] ? g_strdup(value->text) : NULL;
}

char *read_name(const node *value) {
    if (!value || (!value->text[0] && !is_scalar(value))) {
        return NULL;
    }
    bool sound = strlen(value->text) <= MAX_NAME_BYTES && !g_ascii_isspace(value->text[0]) &&
                 !g_str_has_suffix(value->text, " ");
    for (const char *at = value->text; sound && *at; at = g_utf8_next_char(at)) {
        sound = !g_unichar_iscntrl(g_utf8_get_char(at));
    }
    if (!sound) {
        node_fault(value,
                   "the name '%s' must be one line of at most %d bytes, with no space around it",
                   node_shown(value), MAX_NAME_BYTES);
    }
    return sound ? g_strdup(value->text) : NULL;
}

/* Names the file of the same folder that was most likely meant. */
static void refuse_missing(const node *value, const char *path, int cause) {
    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *name = g_path_get_basename(path);
    g_autoptr(GDir) listing = cause == ENOENT ? g_dir_open(folder, 0, NULL) : NULL;
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    for (const char *entry = NULL; listing && (entry = g_dir_read_name(listing));) {
        g_ptr_array_add(names, g_utf8_make_valid(entry, -1));
    }
    const char *near = text_suggest(name, names->len, (const char *const *)names->pdata);
    g_autofree char *advice = near ? g_strdup_printf("did you mean '%s'?", near)
                                   : g_strdup("paths start from the folder of this file");
    node_fault(value, "cannot read '%.1000s': %s; %s", path, g_strerror(cause),
               strchr(value->text, '\\') ? "write / between folders" : advice);
}

char *read_path(const node *value, bool may_be_folder) {
    if (!is_scalar(value)) {
        return NULL;
    }
    g_autofree char *path = document_path(value->owner, value->text);
    struct stat status;
    if (stat(path, &status) != 0 || access(path, R_OK) != 0) {
        refuse_missing(value, path, errno);
        return NULL;
    }
    if (!S_ISREG(status.st_mode) && !(may_be_folder && S_ISDIR(status.st_mode))) {
        node_fault(value, "'%s' is not an ordinary file", path);
        return NULL;
    }
    return g_steal_pointer(&path);
}

bool read_flag(const node *value, bool *flag) {
    if (!is_scalar(value)) {
        return false;
    }
    const int index = find_word(value->text, WORDS("false", "true", "no", "yes", "off", "on"));
    if (index < 0) {
        return REFUSE(value, "%s must be true or false, not '%s'", value->label, node_shown(value));
    }
    *flag = index % 2 == 1;
    return true;
}

bool read_choice(const node *value, const char *const *words, int *choice) {
    if (!is_scalar(value)) {
        return false;
    }
    const int index = find_word(value->text, words);
    if (index < 0) {
        refuse_unknown(value, value->label, count_words(words), words);
        return false;
    }
    *choice = index;
    return true;
}

static bool refuse_number(const node *value) {
    const char *shown = node_shown(value);
    decimal number;
    if (strchr(shown, ',') && decimal_parse(shown, strlen(shown), &number)) {
        return REFUSE(value,
                      "%s: '%s' has a decimal comma%s; write a decimal point, and a space after "
                      "each comma of a list",
                      value->label, shown,
                      number.doubtful || number.mark == '.' ? " or a comma between thousands" : "");
    }
    return REFUSE(value, "%s must be a number, not '%s'%s", value->label, shown,
                  g_str_has_suffix(shown, "%") ? "; write 5% as 0.05" : "");
}

static bool names_any(const formula *compiled, const number_scope *scope) {
    bool named = false;
    for (size_t i = 0; i < scope->count; i++) {
        scope->used[i] = scope->used[i] || formula_uses(compiled, i);
        named = named || formula_uses(compiled, i);
    }
    return named;
}

/* For a value that is no plain number. */
static bool read_number_formula(const node *value, double *number) {
    const number_scope *scope = document_scope(value->owner);
    if (!scope) {
        return refuse_number(value);
    }
    for (size_t i = 0; i < scope->count; i++) {
        if (g_str_equal(value->text, scope->names[i])) { /* far quicker than compiling */
            scope->used[i] = true;
            *number = scope->values[i];
            return true;
        }
    }
    g_autoptr(GError) error = NULL;
    formula *compiled = formula_compile(value->text, scope->count, scope->names, &error);
    if (!compiled) {
        const bool meant =
            scope->count > 0 && g_regex_match_simple("(^|[-+*/^(]) *\\pL", value->text, 0, 0);
        return meant ? REFUSE(value, "%s must be a number or a formula of parameters; in '%s': %s",
                              value->label, node_shown(value), error->message)
                     : refuse_number(value);
    }
    /* Without a parameter, 1.5-2 and 10 +-2 are more likely ranges than sums. */
    const bool is_range = !names_any(compiled, scope) &&
                          g_regex_match_simple("[\\d.] *[-+\u2212]", value->text, 0, 0);
    double result = NAN;
    formula_evaluate(compiled, 1, scope->values, &result);
    formula_free(compiled);
    if (is_range) {
        return refuse_number(value);
    }
    if (isnan(result)) {
        return REFUSE(value, "%s: the formula '%s' gives no finite number", value->label,
                      node_shown(value));
    }
    *number = result;
    return true;
}

bool read_bound(const node *value, double *number) {
    if (!is_scalar(value)) {
        return false;
    }
    g_autoptr(GString) text = g_string_new(value->text);
    g_string_replace(text, "\u2212", "-", 1);
    const char *start = text->str + (text->str[0] == '-' || text->str[0] == '+');
    if (!g_ascii_isdigit(*start) && find_word(start, WORDS(".inf", "inf", "infinity")) >= 0) {
        *number = text->str[0] == '-' ? -HUGE_VAL : HUGE_VAL;
        return true;
    }
    /* 1.5-2 is a range or a difference here, not one of Fortran's exponents. */
    const char *sign = strpbrk(start, "+-");
    if (sign && (sign == start || !g_ascii_isalpha(sign[-1]))) {
        return read_number_formula(value, number);
    }
    if (g_ascii_isdigit(*start)) {
        g_string_replace(text, "_", "", 0); /* 1_000_000 */
    }
    return number_parse(text->str, text->len, number) || read_number_formula(value, number);
}

/* A number as it was typed, and what it comes to if it is a formula. */
static char *show_result(const node *value, double number) {
    double typed = 0;
    const bool is_plain = !isfinite(number) || !document_scope(value->owner) ||
                          number_parse(value->text, strlen(value->text), &typed);
    return is_plain ? g_strdup(node_shown(value))
                    : g_strdup_printf("%s = %.10g", node_shown(value), number);
}

static bool read_between(const node *value, double low, double high, const char *range,
                         double *number) {
    double read = 0;
    if (!read_bound(value, &read)) {
        return false;
    }
    if (!(read > low && read < high)) {
        g_autofree char *shown = show_result(value, read);
        return REFUSE(value, "%s must be %s, not %s", value->label, range, shown);
    }
    *number = read;
    return true;
}

bool read_number(const node *value, double *number) {
    return read_between(value, -HUGE_VAL, HUGE_VAL, "finite", number);
}

bool read_positive(const node *value, double *number) {
    return read_between(value, 0, HUGE_VAL, "a positive number", number);
}

bool read_fraction(const node *value, double *number) {
    return read_between(value, 0, 1, "above 0 and below 1", number);
}

bool read_count(const node *value, uint64_t least, uint64_t most, uint64_t *count) {
    guint64 whole = 0;
    double number = 0;
    if (!is_scalar(value)) {
        return false;
    }
    bool exact = g_ascii_string_to_unsigned(value->text, 10, 0, G_MAXUINT64, &whole, NULL);
    if (!exact) {
        decimal grouped;
        if (!read_bound(value, &number)) {
            return false;
        }
        if (decimal_parse(value->text, strlen(value->text), &grouped) && grouped.doubtful) {
            return REFUSE(value, "%s: '%s' is ambiguous; write a whole number without a point",
                          value->label, value->text);
        }
        exact = number >= 0 && number <= largest_exact_count && number == floor(number);
        whole = exact ? (guint64)number : 0;
    }
    if (!exact || whole < least || whole > most) {
        return REFUSE(
            value, "%s must be a whole number from %" PRIu64 " to the limit of %" PRIu64 ", not %s",
            value->label, least, most, node_shown(value));
    }
    *count = whole;
    return true;
}

bool read_size(const node *value, size_t least, size_t most, size_t *size) {
    uint64_t count = *size;
    const bool sound = read_count(value, least, most, &count);
    *size = (size_t)count;
    return sound;
}

bool read_number_list(const node *list, size_t count, double *numbers) {
    if (list && (list->kind != NODE_LIST || list->count != count)) {
        return REFUSE(list, "%s needs a list of %zu numbers here", list->label, count);
    }
    bool sound = list != NULL;
    for (size_t i = 0; sound && i < count; i++) {
        sound = read_number(list->items[i], &numbers[i]);
    }
    return sound;
}
