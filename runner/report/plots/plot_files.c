/* Plots to files, through gnuplot. */
#include "report/plots/plot.h"

#include "base/console.h"
#include "base/embedded.h"
#include "base/interrupt.h"
#include "report/capture.h"
#include "report/markup/phrase.h"

#include <string.h>

static GString *script_of(const plot *figure) {
    GString *script = g_string_new("# ");
    phrase_append(script, MARKUP_GNUPLOT, figure->caption->str);
    /* A safe file name needs no escapes. */
    g_string_append_printf(script, "\n\nset encoding utf8\nname = \"%s\"\n\n%s\n%s\n%s",
                           figure->name, embedded_text("plots/house.gp"), figure->settings->str,
                           figure->body->str);
    return script;
}

/* The picture comes by a pipe, so that its file is replaced whole or not at all. */
static bool draw(plot *figure, results_folder *folder, GError **error) {
    g_autofree char *place = g_build_filename(folder->path, "plots", NULL);
    g_autofree char *complaint = NULL;
    g_autoptr(GString) svg =
        capture_output(place, "exec gnuplot --default-settings -e to_stdout=1 \"$1.gp\"",
                       figure->name, &complaint);
    if (!interrupt_check(error)) {
        return false;
    }
    if (!svg || !strstr(svg->str, "</svg>")) {
        console_warn("gnuplot could not draw plots/%s.gp: %s", figure->name,
                     svg ? "the script plots nothing, or sets its own terminal or output"
                         : complaint);
        return true;
    }
    figure->svg = g_steal_pointer(&svg);
    return results_folder_put(folder, "plots", figure->name, "svg", figure->svg, error);
}

bool plots_write(GPtrArray *plots, results_folder *folder, GError **error) {
    g_autofree char *gnuplot = g_find_program_in_path("gnuplot");
    if (!gnuplot && plots->len > 0) {
        console_note("gnuplot is not installed, so plots/ holds scripts and data but no pictures");
    }
    for (guint i = 0; i < plots->len; i++) {
        plot *figure = plots->pdata[i];
        g_autoptr(GString) script = script_of(figure);
        if (!results_folder_put(folder, "plots", figure->name, "dat", figure->data, error) ||
            !results_folder_put(folder, "plots", figure->name, "gp", script, error) ||
            (gnuplot && !draw(figure, folder, error))) {
            return false;
        }
    }
    return true;
}
