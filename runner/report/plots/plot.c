#include "report/plots/plot.h"

#include "analysis/results/rows.h"
#include "base/embedded.h"
#include "base/files.h"
#include "report/markup/phrase.h"

#include <math.h>

static void clear_series(void *series) {
    g_free(((plot_series *)series)->title);
}

static void free_plot(void *freed) {
    plot *figure = freed;
    GString *const texts[] = {figure->caption, figure->settings, figure->body, figure->data,
                              figure->svg};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        if (texts[i]) {
            g_string_free(texts[i], TRUE);
        }
    }
    g_array_unref(figure->series);
    g_free(figure->name);
    g_free(figure);
}

GPtrArray *plots_new(void) {
    return g_ptr_array_new_with_free_func(free_plot);
}

/* Some file systems ignore case. */
static gboolean has_name(const void *figure, const void *name) {
    return g_ascii_strcasecmp(((const plot *)figure)->name, name) == 0;
}

plot *plots_add(GPtrArray *plots, const char *stem, const char *kind) {
    g_autofree char *safe = files_safe_name(stem);
    g_autofree char *wanted = g_strjoin("-", safe, kind, NULL);
    char *name = g_strdup(wanted);
    for (unsigned copy = 2; g_ptr_array_find_with_equal_func(plots, name, has_name, NULL); copy++) {
        g_free(name);
        name = g_strdup_printf("%s-%u", wanted, copy);
    }
    plot *figure = g_new(plot, 1);
    *figure = (plot){.name = name,
                     .caption = g_string_new(NULL),
                     .settings = g_string_new(NULL),
                     .body = g_string_new(NULL),
                     .data = g_string_new(NULL),
                     .series = g_array_new(FALSE, FALSE, sizeof(plot_series)),
                     .x_min = NAN,
                     .x_max = NAN,
                     .floor = -HUGE_VAL};
    g_array_set_clear_func(figure->series, clear_series);
    g_ptr_array_add(plots, figure);
    return figure;
}

static void append_quoted(GString *text, const char *phrase) {
    g_string_append_c(text, '"');
    phrase_append(text, MARKUP_GNUPLOT, phrase);
    g_string_append_c(text, '"');
}

void plot_set_text(plot *figure, const char *variable, const char *phrase) {
    g_string_append_printf(figure->settings, "%s = ", variable);
    append_quoted(figure->settings, phrase);
    g_string_append_c(figure->settings, '\n');
}

void plot_set_flag(plot *figure, const char *variable, bool value) {
    g_string_append_printf(figure->settings, "%s = %d\n", variable, value);
}

/* A number keeps its point, or gnuplot would divide it as an integer. */
void plot_set_number(plot *figure, const char *variable, double value) {
    g_string_append_printf(figure->settings, isfinite(value) ? "%s = %#.10g\n" : "%s = NaN\n",
                           variable, value);
}

void plot_describe(plot *figure, const char *x_label, const char *y_label, const char *columns) {
    plot_set_text(figure, "x_label", x_label);
    plot_set_text(figure, "y_label", y_label);
    g_string_append_printf(figure->data, "# %s\n", columns);
}

static plot_series *last_series(const plot *figure) {
    return &g_array_index(figure->series, plot_series, figure->series->len - 1);
}

static void drop_empty_series(plot *figure) {
    if (figure->series->len > 0 && last_series(figure)->points == 0) {
        g_array_remove_index(figure->series, figure->series->len - 1);
    }
}

void plot_begin_series(plot *figure, const char *title, plot_style style) {
    drop_empty_series(figure);
    const plot_series series = {g_strdup(title), style, 0, NAN, NAN};
    g_array_append_val(figure->series, series);
}

void plot_add(plot *figure, double x, size_t count, const double *values, const char *status) {
    plot_series *series = last_series(figure);
    if (series->points++ == 0) {
        /* Two empty lines start gnuplot's next index. */
        g_string_append(figure->data, figure->series->len > 1 ? "\n\n# " : "# ");
        phrase_append(figure->data, MARKUP_PLAIN, series->title);
        g_string_append_c(figure->data, '\n');
    }
    figure->x_min = fmin(figure->x_min, x);
    figure->x_max = fmax(figure->x_max, x);
    g_string_append_printf(figure->data, "%.10g", x);
    for (size_t i = 0; i < count; i++) {
        if (!isfinite(values[i])) {
            g_string_append(figure->data, " NaN");
            continue;
        }
        g_string_append_printf(figure->data, " %.10g", values[i]);
        if (values[i] > figure->floor) {
            series->low = fmin(series->low, values[i]);
            series->high = fmax(series->high, values[i]);
        }
    }
    g_string_append_printf(figure->data, "%s%s\n", status ? " " : "", status ? status : "");
}

static void define_series(plot *figure, double y_min, double y_max) {
    GString *text = figure->settings;
    plot_set_number(figure, "x_min", figure->x_min);
    plot_set_number(figure, "x_max", figure->x_max);
    plot_set_number(figure, "y_min", y_min);
    plot_set_number(figure, "y_max", y_max);
    g_string_append_printf(text, "series = %u\n", figure->series->len);
    g_string_append(text, "array titles[series]; array colours[series]; array dashes[series]\n"
                          "array markers[series]; array lows[series]; array highs[series]\n");
    for (guint i = 0; i < figure->series->len; i++) {
        const plot_series *series = &g_array_index(figure->series, plot_series, i);
        g_string_append_printf(text, "i = %u; titles[i] = ", i + 1);
        append_quoted(text, series->title);
        g_string_append_printf(text,
                               "; colours[i] = \"#%06X\"; dashes[i] = %d; markers[i] = %d\n"
                               "       lows[i] = %#.4g; highs[i] = %#.4g\n",
                               series->style.colour, series->style.dash, series->style.marker,
                               isnan(series->low) ? y_min : series->low,
                               isnan(series->high) ? y_max : series->high);
    }
}

void plots_finish(GPtrArray *plots, const char *templates) {
    plot *figure = plots->pdata[plots->len - 1];
    drop_empty_series(figure);
    double y_min = NAN;
    double y_max = NAN;
    size_t points = 0;
    FOR_EACH(plot_series, series, figure->series) {
        points += series->points;
        y_min = fmin(y_min, series->low);
        y_max = fmax(y_max, series->high);
    }
    if (isnan(y_min) || points < 2) {
        g_ptr_array_remove_index(plots, plots->len - 1);
        return;
    }
    define_series(figure, y_min, y_max);
    g_string_append(figure->body, embedded_text("plots/common.gp"));
    g_auto(GStrv) names = g_strsplit(templates, " ", -1);
    for (char **name = names; *name; name++) {
        g_autofree char *path = g_strconcat("plots/", *name, NULL);
        g_string_append_printf(figure->body, "\n%s", embedded_text(path));
    }
}
