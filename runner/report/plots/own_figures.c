#include "report/plots/figures.h"

#include "base/console.h"
#include "report/capture.h"

#include <string.h>

static void add_own_figure(const study_spec *study, const study_figure *own, GPtrArray *plots) {
    g_autofree char *script = NULL;
    g_autoptr(GError) failure = NULL;
    if (!g_file_get_contents(own->script, &script, NULL, &failure)) {
        console_warn("%s:%d: the figure is left out: %s", study->path, own->line, failure->message);
        return;
    }
    g_autofree char *complaint = NULL;
    g_autoptr(GString) data =
        own->data_command ? capture_output(study->folder, own->data_command, NULL, &complaint)
                          : g_string_new(NULL);
    if (!data) {
        console_warn("%s:%d: the figure is left out, as its command failed: %s", study->path,
                     own->line, complaint);
        return;
    }
    g_autofree char *stem = g_path_get_basename(own->script);
    char *extension = strrchr(stem, '.');
    if (extension) {
        *extension = '\0';
    }
    plot *figure = plots_add(plots, stem, NULL);
    figure->topic = TOPIC_DRAWINGS;
    g_string_append(figure->caption, own->caption ? own->caption : stem);
    g_string_append(figure->body, script);
    g_string_append(figure->data, data->str);
}

void add_own_figures(const study_spec *study, GPtrArray *plots) {
    for (size_t i = 0; i < study->figure_count; i++) {
        add_own_figure(study, &study->figures[i], plots);
    }
}
