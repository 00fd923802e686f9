#include "solver/input/spelling.h"

#include "base/number.h"

#include <string.h>

typedef enum {
    WHOLE,
    WITH_POINT,
    WITH_EXPONENT_ONLY
} number_style;

static number_style style_of(const char *text) {
    return strchr(text, '.') ? WITH_POINT : strpbrk(text, "eE") ? WITH_EXPONENT_ONLY : WHOLE;
}

/* NULL if there is no difference. */
static char *describe_constant(const marker *place, const study_input *constant, bool *matters) {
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
               (place->touches && before->len != now->len);
    return g_string_equal(before, now)
               ? NULL
               : g_strdup_printf("%s as %s, not %s", constant->name, now->str, before->str);
}

void spelling_add(GString *spelling, const GPtrArray *markers, bool *matters) {
    bool has_formula = false;
    for (guint i = 0; i < markers->len; i++) {
        const marker *place = markers->pdata[i];
        const study_input *constant = marker_constant(place);
        g_autofree char *difference = constant ? describe_constant(place, constant, matters) : NULL;
        if (place->formula && !has_formula) {
            has_formula = *matters = true;
            difference = g_strdup_printf("%s as a number", place->text);
        } else if (place->is_narrowed && place->touches) {
            *matters = true;
            difference = g_strdup_printf("%s within its width", place->text);
        }
        if (difference) {
            g_string_append_printf(spelling, "%s%s", spelling->len > 0 ? "; " : "", difference);
        }
    }
}
