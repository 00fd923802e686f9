#include "solver/input/marker.h"

#include "base/fault.h"
#include "base/number.h"
#include "base/text.h"

#include <math.h>
#include <string.h>

GHashTable *marker_rows(const input_space *inputs) {
    GHashTable *rows = g_hash_table_new(g_str_hash, g_str_equal);
    for (size_t i = 0; i < inputs->model_count; i++) {
        g_hash_table_insert(rows, inputs->of_model[i]->name, (void *)&inputs->of_model[i]);
    }
    return rows;
}

const study_input *marker_find_input(const input_space *inputs, const char *name) {
    for (size_t i = 0; i < inputs->count; i++) {
        if (g_str_equal(inputs->all[i].name, name)) {
            return &inputs->all[i];
        }
    }
    return NULL;
}

void marker_free(marker *place) {
    g_free(place->text);
    formula_free(place->formula);
    g_array_unref(place->sources);
    g_free(place);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(marker, marker_free)

/* Within a block, its own names come first. Another field goes along if it has as many points. */
static bool find_in_block(const marker_scope *scope, const char *name, marker_source *source) {
    const input_field *points = scope->block->field;
    const study_input *input = marker_find_input(scope->inputs, name);
    if (input && input->field && input->in_model &&
        input->field->point_count == points->point_count) {
        *source = (marker_source){FROM_FIELD, input->first_row};
        return true;
    }
    *source = (marker_source){FROM_INDEX, 0};
    for (size_t c = 0; !g_str_equal(name, "index") && c < points->column_count; c++) {
        if (g_str_equal(points->column_names[c], name)) {
            *source = (marker_source){FROM_COLUMN, c};
            return true;
        }
    }
    return g_str_equal(name, "index");
}

/* Keyboards differ: the micro sign and Greek mu, for one, are the same letter. */
static const char *usual_spelling(const input_space *inputs, const char *name) {
    g_autofree char *normal =
        g_str_is_ascii(name) ? NULL : g_utf8_normalize(name, -1, G_NORMALIZE_ALL);
    for (size_t i = 0; normal && i < inputs->count; i++) {
        const char *known = inputs->all[i].name;
        g_autofree char *other =
            g_str_is_ascii(known) ? NULL : g_utf8_normalize(known, -1, G_NORMALIZE_ALL);
        if (g_strcmp0(normal, other) == 0) {
            return known;
        }
    }
    return name;
}

static bool find_source(const marker_scope *scope, const char *name, marker_source *source) {
    if (scope->block && find_in_block(scope, name, source)) {
        return true;
    }
    const study_input **row = g_hash_table_lookup(scope->rows, name);
    row = row ? row : g_hash_table_lookup(scope->rows, usual_spelling(scope->inputs, name));
    *source = (marker_source){FROM_ROW, row ? (size_t)(row - scope->inputs->of_model) : 0};
    return row != NULL;
}

/* Why an input of the study cannot stand here. NULL if the name is none of theirs. */
static char *explain_input(const input_space *inputs, const char *name) {
    g_autofree char *stem = g_strndup(name, strcspn(name, "["));
    const study_input *input = marker_find_input(inputs, stem);
    if (input && !input->in_model) {
        return g_strdup("names an input that has `in_model: false`");
    }
    if (input && input->field) {
        return g_strdup_printf(
            "names a field: write one of {{%s[1]}} to {{%s[%zu]}}, or put {{%s}} "
            "between {{#%s}} and {{/%s}}",
            stem, stem, input->field->point_count, stem, stem, stem);
    }
    return NULL;
}

static char *explain_name(const marker_scope *scope, const char *name) {
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (size_t i = 0; i < scope->inputs->count; i++) {
        g_ptr_array_add(names, scope->inputs->all[i].name);
    }
    for (size_t c = 0; scope->block && c < scope->block->field->column_count; c++) {
        g_ptr_array_add(names, scope->block->field->column_names[c]);
    }
    const char *near = text_suggest(name, names->len, (const char *const *)names->pdata);
    near = near ? near
                : text_suggest(name, 1 + (scope->block != NULL),
                               (const char *const[]){"study", "index"});
    return near ? g_strdup_printf("names no input; did you mean {{%s}}?", near)
                : g_strdup("names no input");
}

static bool matches(const char *pattern, const char *text) {
    return g_regex_match_simple(pattern, text, 0, 0);
}

static bool is_lone_name(const char *text) {
    return matches("^(?!\\d)\\w[\\w.]*\\z", text);
}

/* Other languages double their braces too, as in {{1, 2}}, {{print $1}} and {{n++}}. */
static bool looks_like_formula(const char *text, size_t names, size_t known) {
    if (strpbrk(text, "$;\"'\\") || names == 0) {
        return false;
    }
    if (known > 0) {
        return strpbrk(text, "+-*/^()%[:×·−") || (known == names && !strchr(text, ','));
    }
    return matches("^(?!.*(\\+\\+|--))(?=.*[-+*/^(])[-+*/^()\\w. ]+\\z", text);
}

/* True unless it sets an error. Leaves place->formula NULL if the text is not meant as one. */
static bool compile(marker *place, const char *text, bool has_format, const marker_scope *scope,
                    GError **error) {
    g_autoptr(GPtrArray) names = formula_names(text);
    g_autoptr(GPtrArray) variables = g_ptr_array_new();
    g_autofree char *why = NULL;
    size_t known = 0;
    for (guint i = 0; i < names->len; i++) {
        const char *name = names->pdata[i];
        marker_source source;
        if (!find_source(scope, name, &source)) {
            why = why ? why : explain_input(scope->inputs, name);
            continue;
        }
        known++;
        if (!g_ptr_array_find_with_equal_func(variables, name, g_str_equal, NULL)) {
            g_ptr_array_add(variables, names->pdata[i]);
            g_array_append_val(place->sources, source);
        }
    }
    g_autoptr(GError) fault = NULL;
    if (names->len > 0 || has_format) {
        place->formula =
            formula_compile(text, variables->len, (const char *const *)variables->pdata, &fault);
    }
    if (!fault || !(has_format || is_lone_name(text) ||
                    looks_like_formula(text, names->len, known + (why != NULL)))) {
        return true;
    }
    if (!why) {
        why = is_lone_name(text)
                  ? explain_name(scope, text)
                  : g_strdup_printf("names no input, and is no formula: %s. If it is "
                                    "meant as text, put a space between its braces",
                                    fault->message);
    }
    return FAULT(error, FAULT_INPUT, "the marker %s %s", place->text, why);
}

/* Cuts the format off the text, and gives it; NULL if there is none. A colon may also belong to a
 * name, a condition or another language. */
static const char *split_format(char *text, const marker_scope *scope) {
    marker_source source;
    char *colon = find_source(scope, text, &source) ? NULL : strrchr(text, ':');
    if (!colon) {
        return NULL;
    }
    g_autofree char *name = g_strchomp(g_strndup(text, (size_t)(colon - text)));
    const char *format = colon + 1 + strspn(colon + 1, " \t");
    if (!find_source(scope, name, &source) &&
        (strpbrk(text, "'\"$;") ||
         (*format != '%' && (!is_lone_name(name) || strchr(format, ','))))) {
        return NULL;
    }
    text[strlen(name)] = '\0';
    return format;
}

static bool is_whole_text(const char *text) {
    return text && *text && !text[strspn(text, "+-0123456789")];
}

static const char *cell_at(const marker *place, marker_source source, size_t point) {
    return place->block->columns[source.index * place->block->point_count + point];
}

marker_source marker_source_at(const marker *place, size_t source) {
    return g_array_index(place->sources, marker_source, source);
}

static bool is_whole_source(const marker *place, marker_source source) {
    if (source.kind != FROM_COLUMN || !place->block) {
        return source.kind == FROM_INDEX ||
               is_whole_text(place->inputs->of_model[source.index]->text);
    }
    bool is_whole = true;
    for (size_t point = 0; is_whole && point < place->block->point_count; point++) {
        is_whole = is_whole_text(cell_at(place, source, point));
    }
    return is_whole;
}

marker *marker_parse(const char *inside, const marker_scope *scope, GError **error) {
    g_autofree char *text = g_strstrip(g_strdup(inside));
    g_autoptr(marker) place = g_new(marker, 1);
    *place = (marker){.text = g_strdup_printf("{{%s}}", text),
                      .inputs = scope->inputs,
                      .block = scope->block ? scope->block->field : NULL,
                      .sources = g_array_new(FALSE, FALSE, sizeof(marker_source))};
    const char *format = split_format(text, scope);
    marker_source source;
    if (find_source(scope, text, &source)) {
        g_array_append_val(place->sources, source);
    } else if (!compile(place, text, format != NULL, scope, error) || !place->formula) {
        return NULL;
    }
    if (format && !number_format_parse(format, &place->format, error)) {
        return NULL;
    }
    place->may_be_whole = !place->formula || !strpbrk(text, "./");
    for (guint i = 0; i < place->sources->len; i++) {
        place->may_be_whole =
            place->may_be_whole && is_whole_source(place, marker_source_at(place, i));
    }
    return g_steal_pointer(&place);
}

double marker_point_value(const marker *place, marker_source source, size_t point) {
    if (source.kind == FROM_INDEX) {
        return (double)point + 1;
    }
    const char *cell = cell_at(place, source, point);
    double value = 0;
    return number_parse(cell, strlen(cell), &value) ? value : (double)NAN;
}

double marker_evaluate(const marker *place, const double *values) {
    double value = NAN;
    if (place->formula) {
        formula_evaluate(place->formula, 1, values, &value);
    }
    return place->formula ? value : values[0];
}

/* Its one source, if it has neither formula nor format. */
static bool is_bare(const marker *place, marker_source_kind kind) {
    return !place->formula && !place->format.conversion && marker_source_at(place, 0).kind == kind;
}

const study_input *marker_constant(const marker *place) {
    const study_input *input =
        is_bare(place, FROM_ROW) ? place->inputs->of_model[marker_source_at(place, 0).index] : NULL;
    return input && input->is_constant ? input : NULL;
}

double marker_rounding(const char *written, double value) {
    return fabs(g_ascii_strtod(written, NULL) - value);
}

/* Rounding that moves a reliability index by about 0.02 at most, or a constant by a hair. */
static bool is_slight(const marker *place, double rounding, double value) {
    static const double of_spread = 0.02;
    static const double of_distance = 0.005;
    static const double of_constant = 1e-5;
    return rounding <= (place->spread > 0
                            ? of_spread * place->spread + of_distance * fabs(value - place->median)
                            : of_constant * fabs(value));
}

bool marker_write_value(const marker *place, double value, GString *text, GError **error) {
    if (!isfinite(value)) {
        return FAULT(error, FAULT_INPUT, "the marker %s is not a finite number", place->text);
    }
    if (!place->format.conversion) {
        number_write_plain(text, value, place->may_be_whole);
        return true;
    }
    const size_t start = text->len;
    const bool is_fixed = place->is_checked && place->spread == 0;
    const int dropped = number_write(text, &place->format, value, place->may_be_whole || is_fixed);
    const bool has_room =
        dropped == 0 ||
        (dropped > 0 && is_slight(place, marker_rounding(text->str + start, value), value));
    if (place->setting == IN_REMARK ? dropped != 0 : place->setting == DELIMITED && !has_room) {
        number_format unbounded = place->format;
        unbounded.width = 0;
        number_write(g_string_truncate(text, start), &unbounded, value, true);
    } else if (!has_room) {
        return FAULT(error, FAULT_INPUT,
                     "the marker %s has no room for %.6g in its %d column%s; give it more, or "
                     "no width if the solver reads free format",
                     place->text, value, place->format.width, place->format.width == 1 ? "" : "s");
    }
    /* A sweep moves a constant after it has been checked. */
    static const double most_change = 0.01;
    if (is_fixed && !place->block && place->setting != IN_REMARK &&
        marker_rounding(text->str + start, value) > most_change * fabs(value) &&
        !(place->formula && place->format.conversion == 'd')) {
        return FAULT(error, FAULT_INPUT,
                     "the marker %s would write %.6g as %s; give it more digits", place->text,
                     value, text->str + start + strspn(text->str + start, " "));
    }
    return true;
}

bool marker_write(const marker *place, const double *x, size_t point, GString *text,
                  GError **error) {
    if (is_bare(place, FROM_COLUMN)) {
        g_string_append(text, cell_at(place, marker_source_at(place, 0), point));
        return true;
    }
    g_autofree double *values = g_new0(double, place->sources->len + 1);
    for (guint i = 0; i < place->sources->len; i++) {
        const marker_source source = marker_source_at(place, i);
        values[i] = source.kind == FROM_ROW     ? x[source.index]
                    : source.kind == FROM_FIELD ? x[source.index + point]
                                                : marker_point_value(place, source, point);
    }
    const study_input *constant = marker_constant(place);
    if (constant && constant->text && values[0] == constant->value) {
        g_string_append(text, constant->text);
        return true;
    }
    return marker_write_value(place, marker_evaluate(place, values), text, error);
}
