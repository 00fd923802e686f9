#include "report/markup/fill.h"

#include "base/embedded.h"

#include <string.h>

GString *fill_template(const char *path, const char *const *fields) {
    g_auto(GStrv) pieces = g_strsplit(embedded_text(path), "{{", -1);
    GString *text = g_string_new(pieces[0]);
    for (char **piece = pieces + 1; *piece; piece++) {
        const size_t length = strcspn(*piece, "}");
        for (const char *const *field = fields; *field; field += 2) {
            if (strlen(*field) == length && g_str_has_prefix(*piece, *field)) {
                g_string_append(text, field[1]);
            }
        }
        g_string_append(text, *piece + length + strlen("}}"));
    }
    return text;
}
