#include "base/fault.h"
#include "base/limits.h"
#include "base/text.h"
#include "formats/csv_record.h"
#include "formats/decimal.h"

#include <string.h>

enum {
    SEARCHED_LINES = 100,
    LISTED_NAMES = 8
};

/* In a tie the first wins, so that the commas in a file of one column are decimal commas. */
static const char delimiters[] = ";\t,| ";

/* Ways in which a header may spell a name, the strictest first. */
typedef enum {
    EXACTLY,
    BEFORE_A_UNIT,
    FOLDED,
    FOLDED_BEFORE_A_UNIT,
    SPELLING_COUNT
} spelling;

typedef struct {
    size_t count;
    const csv_column *columns;
    GHashTable *by_spelling[SPELLING_COUNT]; /* to an index; to NULL if several are spelt so */
    GString *scratch;
} header_search;

typedef struct {
    size_t found;
    const csv_column *repeated; /* one that two cells name */
} header_match;

const char *csv_unit_of(const char *title) {
    const bool closed = g_str_has_suffix(title, ")") || g_str_has_suffix(title, "]");
    const char *open = closed ? strpbrk(title, "([") : NULL;
    /* In k[12], the brackets hold the point of a field. */
    if (open && open > title && *open == '[' && open[-1] != ' ' && g_ascii_isdigit(open[1]) &&
        open[1 + strspn(open + 1, "0123456789")] == ']') {
        open = strpbrk(open + 1, "([");
    }
    return open == title ? NULL : open;
}

bool csv_is_unit(const char *text, const char *unit) {
    const size_t length = strlen(text);
    const bool bracketed = length > 1 && strchr("([", text[0]) && strchr(")]", text[length - 1]);
    g_autofree char *bare = bracketed ? g_strndup(text + 1, length - 2) : g_strdup(text);
    g_autofree char *ours = text_fold(unit);
    g_autofree char *theirs = text_fold(bare);
    return g_str_equal(ours, theirs);
}

static char *spell(const char *title, spelling way) {
    const char *unit =
        way == BEFORE_A_UNIT || way == FOLDED_BEFORE_A_UNIT ? csv_unit_of(title) : NULL;
    g_autofree char *name =
        unit ? g_strchomp(g_strndup(title, (size_t)(unit - title))) : g_strdup(title);
    /* An apostrophe keeps a spreadsheet from reading a name as a formula. */
    return way >= FOLDED ? text_fold(name + (name[0] == '\'')) : g_steal_pointer(&name);
}

static void start_search(header_search *search) {
    search->scratch = g_string_new(NULL);
    for (spelling way = 0; way < SPELLING_COUNT; way++) {
        GHashTable *table = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
        for (size_t c = 0; c < search->count; c++) {
            char *key = spell(search->columns[c].name, way >= FOLDED ? FOLDED : EXACTLY);
            size_t *index = g_hash_table_contains(table, key) ? NULL : g_memdup2(&c, sizeof c);
            g_hash_table_replace(table, key, index);
        }
        search->by_spelling[way] = table;
    }
}

static void end_search(header_search *search) {
    g_string_free(search->scratch, TRUE);
    for (spelling way = 0; way < SPELLING_COUNT; way++) {
        g_hash_table_unref(search->by_spelling[way]);
    }
}

static bool looks_numeric(csv_cell cell) {
    return cell.length > 0 && strspn(cell.start, "0123456789+-.,eEdD") >= cell.length &&
           !g_ascii_isalpha(cell.start[0]);
}

/* A stricter spelling claims its cell first, so that E and e may stand side by side. */
static header_match match_row(const header_search *search, const GArray *cells, size_t *positions) {
    header_match match = {0};
    g_autofree bool *claimed = g_new0(bool, cells->len);
    g_autofree spelling *ways = g_new0(spelling, search->count);
    for (size_t c = 0; c < search->count; c++) {
        positions[c] = CSV_ABSENT;
    }
    for (spelling way = 0; way < SPELLING_COUNT; way++) {
        for (size_t i = 0; i < cells->len; i++) {
            const csv_cell cell = g_array_index(cells, csv_cell, i);
            if (claimed[i] || cell.length == 0 || cell.length > 2 * (size_t)MAX_NAME_BYTES ||
                (way != EXACTLY && looks_numeric(cell))) {
                continue;
            }
            g_autofree char *key = spell(csv_cell_text(cell, search->scratch), way);
            const size_t *column = g_hash_table_lookup(search->by_spelling[way], key);
            if (column && positions[*column] == CSV_ABSENT) {
                positions[*column] = i;
                ways[*column] = way;
                claimed[i] = true;
                match.found++;
            } else if (column && ways[*column] == way) {
                match.repeated = &search->columns[*column];
            }
        }
    }
    return match;
}

size_t csv_find_name(const GArray *header, const char *name, size_t *position) {
    header_search search = {.count = 1, .columns = &(csv_column){.name = name}};
    start_search(&search);
    const header_match match = match_row(&search, header, position);
    end_search(&search);
    return match.found + (match.repeated != NULL);
}

/* NumPy and Octave write their headers as comments. */
static bool split_header(csv_cursor *cursor, GArray *cells) {
    if ((cursor->at[0] == '#' || cursor->at[0] == '%') && cursor->at[1] == ' ') {
        cursor->at++;
    }
    return csv_split(cursor, cells) == NULL;
}

static bool is_row_of_numbers(const GArray *cells, size_t count) {
    size_t numbers = 0;
    for (size_t i = 0; i < cells->len; i++) {
        const csv_cell cell = g_array_index(cells, csv_cell, i);
        decimal number;
        if (cell.length > 0 && !decimal_parse(cell.start, cell.length, &number)) {
            return false;
        }
        numbers += cell.length > 0;
    }
    return numbers == count;
}

typedef struct {
    csv_cursor row;
    size_t found, cells;
} header_candidate;

/* Any title splits into words, so spaces win only by naming more. */
static bool is_better(header_candidate new, header_candidate old) {
    if (new.found != old.found || new.row.delimiter == ' ') {
        return new.found > old.found;
    }
    return old.row.delimiter == ' ' || (new.cells > old.cells &&new.row.line == old.row.line);
}

/* Finds the row that names most columns, and the first row of `count` numbers, if there is one. */
static header_candidate survey(const header_search *search, csv_cursor line, GArray *cells,
                               size_t *positions, csv_cursor *numbers) {
    header_candidate best = {.row = {line.at, line.line, ','}};
    for (; *line.at && line.line <= SEARCHED_LINES; line.line++) {
        for (const char *delimiter = delimiters; *delimiter; delimiter++) {
            line.delimiter = *delimiter;
            csv_cursor cursor = line;
            if (!split_header(&cursor, cells)) {
                continue;
            }
            const header_candidate candidate = {line, match_row(search, cells, positions).found,
                                                cells->len};
            if (best.cells == 0 || is_better(candidate, best)) {
                best = candidate;
            }
            if (!numbers->at && is_row_of_numbers(cells, search->count)) {
                *numbers = line;
            }
        }
        if (best.found == search->count && best.row.delimiter != ' ') {
            break;
        }
        line.at = strchrnul(line.at, '\n');
        line.at += *line.at == '\n';
    }
    return best;
}

static void list_name(GString *list, size_t index, const char *name) {
    g_autofree char *shown = text_excerpt(name);
    if (index < LISTED_NAMES) {
        g_string_append_printf(list, "%s'%s'", index > 0 ? ", " : "", shown);
    } else if (index == LISTED_NAMES) {
        g_string_append(list, " and more");
    }
}

static bool check_complete(const header_search *search, const char *path, int line,
                           const GArray *header, const size_t *positions, GError **error) {
    g_autoptr(GString) missing = g_string_new(NULL);
    g_autoptr(GString) present = g_string_new(NULL);
    size_t missing_count = 0;
    for (size_t c = 0; c < search->count; c++) {
        if (positions[c] == CSV_ABSENT && !search->columns[c].optional) {
            list_name(missing, missing_count++, search->columns[c].name);
        }
    }
    for (size_t i = 0; i < header->len; i++) {
        list_name(present, i, csv_cell_text(g_array_index(header, csv_cell, i), search->scratch));
    }
    return missing_count == 0 ||
           FAULT(error, FAULT_INPUT, "%s:%d: the header has no column for %s; this line holds %s",
                 path, line, missing->str, present->str);
}

static bool check_units(const header_search *search, const char *path, int line,
                        const GArray *header, const size_t *positions, GError **error) {
    for (size_t c = 0; c < search->count; c++) {
        const csv_column *column = &search->columns[c];
        if (positions[c] == CSV_ABSENT || !column->unit) {
            continue;
        }
        const csv_cell cell = g_array_index(header, csv_cell, positions[c]);
        const char *title = csv_cell_text(cell, search->scratch);
        const char *unit = csv_unit_of(column->name) ? NULL : csv_unit_of(title);
        if (unit && !csv_is_unit(unit, column->unit)) {
            return FAULT(error, FAULT_INPUT,
                         "%s:%d: the column is headed '%s', but %s is in %s; units are not "
                         "converted, so make the two agree",
                         path, line, title, column->name, column->unit);
        }
    }
    return true;
}

static bool find_header(const header_search *search, const char *path, csv_cursor *cursor,
                        GArray *header, size_t *positions, GError **error) {
    csv_cursor numbers = {0};
    const header_candidate best = survey(search, *cursor, header, positions, &numbers);
    bool all_optional = true;
    for (size_t c = 0; c < search->count; c++) {
        all_optional = all_optional && search->columns[c].optional;
        positions[c] = c;
    }
    if (best.found == 0 && all_optional) {
        *cursor = numbers;
        g_array_set_size(header, 0);
        return numbers.at || FAULT(error, FAULT_INPUT,
                                   "%s:1: there is neither a header that names the columns, nor a "
                                   "row of %zu numbers",
                                   path, search->count);
    }
    *cursor = best.row;
    split_header(cursor, header);
    const header_match match = match_row(search, header, positions);
    if (match.repeated) {
        return FAULT(error, FAULT_INPUT, "%s:%d: two columns are named '%s'; rename one", path,
                     best.row.line, match.repeated->name);
    }
    if (numbers.at && numbers.line < best.row.line) {
        return FAULT(
            error, FAULT_INPUT,
            "%s:%d: numbers stand above the header, which is on line %d; was the file sorted?",
            path, numbers.line, best.row.line);
    }
    return check_complete(search, path, best.row.line, header, positions, error) &&
           check_units(search, path, best.row.line, header, positions, error);
}

bool csv_find_header(const char *path, size_t count, const csv_column *columns, csv_cursor *cursor,
                     GArray *header, size_t *positions, GError **error) {
    header_search search = {.count = count, .columns = columns};
    start_search(&search);
    const bool found = find_header(&search, path, cursor, header, positions, error);
    end_search(&search);
    return found;
}
