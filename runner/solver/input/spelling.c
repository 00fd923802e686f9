#include "solver/input/spelling.h"

#include "base/number.h"

#include <string.h>

enum {
    SPELT_BYTES = 200 /* the rest stands as a checksum, since users read this */
};

typedef enum {
    WHOLE,
    WITH_POINT,
    WITH_EXPONENT_ONLY
} number_style;

static number_style style_of(const char *text) {
    return strchr(text, '.') ? WITH_POINT : strpbrk(text, "eE") ? WITH_EXPONENT_ONLY : WHOLE;
}

/* NULL if there is no difference. */
static char *describe_constant(const marker *place, const study_input *constant, bool is_in_columns,
                               bool *matters) {
    /* The runs at all its values are of one model, so only the style counts. */
    if (constant->is_parameter || constant->moves_with) {
        *matters = *matters || place->may_be_whole;
        return place->may_be_whole ? g_strdup_printf("%s as a whole number", constant->name) : NULL;
    }
    g_autoptr(GString) before = g_string_new(NULL);
    g_autoptr(GString) now = g_string_new(constant->text);
    number_append(before, constant->value);
    if (!constant->text) {
        number_write_plain(now, constant->value, false);
    }
    *matters = *matters || style_of(before->str) != style_of(now->str) ||
               ((place->setting == TOUCHING || is_in_columns) && before->len != now->len);
    return g_string_equal(before, now)
               ? NULL
               : g_strdup_printf("%s as %s, not %s", constant->name, now->str, before->str);
}

/* The store sees a field's values, but not the other columns of its points. NULL if it uses none.
 */
static char *describe_columns(const marker *place) {
    g_autoptr(GChecksum) sum = NULL;
    for (guint i = 0; i < place->sources->len; i++) {
        const marker_source source = marker_source_at(place, i);
        for (size_t k = 0; source.kind == FROM_COLUMN && k < place->block->point_count; k++) {
            const char *cell = place->block->columns[source.index * place->block->point_count + k];
            sum = sum ? sum : g_checksum_new(G_CHECKSUM_SHA256);
            g_checksum_update(sum, (const guchar *)cell, (gssize)strlen(cell) + 1);
        }
    }
    return sum ? g_strdup_printf("%s from cells %.12s", place->text, g_checksum_get_string(sum))
               : NULL;
}

/* NULL if there is no difference. Any that there is matters. */
static char *describe_other(const marker *place) {
    char *columns = describe_columns(place);
    if (columns) {
        return columns;
    }
    if (place->formula) {
        return g_strdup_printf("%s as a %snumber", place->text,
                               place->may_be_whole ? "whole " : "");
    }
    return place->is_narrowed && place->setting == TOUCHING
               ? g_strdup_printf("%s within its width", place->text)
               : NULL;
}

bool spelling_add(GString *spelling, const GPtrArray *markers, bool *matters) {
    bool has_columns = false;
    for (guint i = 0; i < markers->len; i++) {
        has_columns = has_columns || ((const marker *)markers->pdata[i])->format.width > 0;
    }
    bool has_other = false;
    g_autoptr(GChecksum) rest = NULL;
    for (guint i = 0; i < markers->len; i++) {
        const marker *place = markers->pdata[i];
        const study_input *constant = marker_constant(place);
        g_autofree char *difference = constant
                                          ? describe_constant(place, constant, has_columns, matters)
                                          : describe_other(place);
        has_other = has_other || (difference && !constant);
        if (difference && spelling->len < SPELT_BYTES) {
            g_string_append_printf(spelling, "%s%s", spelling->len > 0 ? "; " : "", difference);
        } else if (difference) {
            rest = rest ? rest : g_checksum_new(G_CHECKSUM_SHA256);
            g_checksum_update(rest, (const guchar *)difference, (gssize)strlen(difference) + 1);
        }
    }
    if (rest) {
        g_string_append_printf(spelling, "; and more, %.12s", g_checksum_get_string(rest));
    }
    *matters = *matters || has_other;
    return has_other;
}
