#include "report/plots/figures.h"

#include "analysis/results/rows.h"
#include "report/labels.h"
#include "report/plots/plot_styles.h"

#include <math.h>
#include <string.h>

enum {
    SHOWN_INPUTS = 20,
    SHOWN_OUTPUTS = 12,
    OVERLAID_DESIGNS = 2 /* with more, each design's densities get a panel */
};

/* Relative to the peak: where a density's axis ends. Beyond, it shows the kernel or nothing. */
static const double LOWEST_LOG_DENSITY = 1e-6;
static const double LOWEST_LINEAR_DENSITY = 1e-3;

static double peak_of(const result_curve *curve) {
    double peak = 0;
    for (size_t k = 0; k < curve->count; k++) {
        peak = fmax(peak, curve->y[k]);
    }
    return peak;
}

static void begin_curve(plot *figure, const study_spec *study, const result_curve *curve) {
    g_autofree char *title = source_label(curve->source);
    plot_begin_series(figure, title, source_style(study, curve->source));
}

/* Leaves out both ends, where the curve lies along the axis. */
static void add_density_curve(plot *figure, const result_curve *curve, double lowest) {
    const double least = lowest * peak_of(curve);
    size_t first = 0;
    size_t end = curve->count;
    while (first + 1 < end && curve->y[first + 1] <= least) {
        first++;
    }
    while (first + 1 < end && curve->y[end - 2] <= least) {
        end--;
    }
    figure->floor = least;
    for (size_t k = first; k < end; k++) {
        plot_add(figure, curve->x[k], 1, &curve->y[k], NULL);
    }
}

static void set_density_panels(plot *figure, const study_results *results, size_t output) {
    g_autoptr(GString) designs = g_string_new(NULL);
    g_autoptr(GString) panel_sizes = g_string_new(" ");
    size_t panels = 0;
    FOR_EACH(result_curve, curve, results->densities) {
        if (curve->output != output || !is_plotted(results->study, curve->source)) {
            continue;
        }
        const size_t n = curve->source.kind == SOURCE_ADAPTIVE ? 0 : curve->source.n;
        g_autofree char *word = g_strdup_printf(" %zu ", n);
        g_string_append(designs, word + 1);
        if (n > 0 && !strstr(panel_sizes->str, word)) {
            g_string_append(panel_sizes, word + 1);
            panels++;
        }
    }
    plot_set_text(figure, "designs", designs->str);
    plot_set_text(figure, "panel_sizes", panels > OVERLAID_DESIGNS ? panel_sizes->str : "");
}

static void add_density_plot(const study_results *results, size_t output, bool logarithmic,
                             GPtrArray *plots) {
    const study_output *named = &results->study->outputs[output];
    plot *figure = plots_add(plots, named->name, logarithmic ? "density-log" : "density");
    g_autofree char *x_label = label_with_unit(named->name, named->unit);
    g_autofree char *per_unit =
        named->unit
            ? g_strdup_printf(g_regex_match_simple("[/*· ]", named->unit, 0, 0) ? "1/(%s)" : "1/%s",
                              named->unit)
            : NULL;
    g_autofree char *y_label = label_with_unit("Probability density", per_unit);
    g_string_printf(figure->caption, "Probability density of %s%s.", named->name,
                    logarithmic ? ", on a logarithmic axis that shows the tails" : "");
    plot_describe(figure, x_label, y_label, "response density");
    plot_set_flag(figure, "logarithmic", logarithmic);
    figure->topic = TOPIC_RESPONSES;
    if (set_thresholds(figure, results->study, output)) {
        g_string_append(figure->caption, " Upright lines mark the thresholds.");
    }
    set_density_panels(figure, results, output);
    FOR_EACH(result_curve, curve, results->densities) {
        if (curve->output == output && is_plotted(results->study, curve->source)) {
            begin_curve(figure, results->study, curve);
            add_density_curve(figure, curve,
                              logarithmic ? LOWEST_LOG_DENSITY : LOWEST_LINEAR_DENSITY);
        }
    }
    plots_finish(plots, "density.gp");
}

static const char *describe_points(const study_results *results, size_t output) {
    FOR_EACH(result_curve, curve, results->tails) {
        if (curve->output == output && curve->at_design) {
            return "at the points that it was fitted to, where it looks its best";
        }
    }
    for (size_t e = 0; e < results->study->event_count; e++) {
        if (results->study->events[e].event.output == output) {
            return "at the validation points in the tail";
        }
    }
    return "at validation points";
}

static void add_tail_plot(const study_results *results, size_t output, GPtrArray *plots) {
    const study_output *named = &results->study->outputs[output];
    plot *figure = plots_add(plots, named->name, "tail");
    figure->topic = TOPIC_RUNS;
    g_autofree char *response = label_with_unit(named->name, named->unit);
    g_autofree char *x_label = g_strconcat("Model: ", response, NULL);
    g_autofree char *y_label = g_strconcat("Surrogate: ", response, NULL);
    g_string_printf(figure->caption,
                    "Surrogate against model for %s, %s. The line is a perfect match.", named->name,
                    describe_points(results, output));
    plot_describe(figure, x_label, y_label, "model surrogate");
    FOR_EACH(result_curve, curve, results->tails) {
        if (curve->output == output && is_plotted(results->study, curve->source)) {
            begin_curve(figure, results->study, curve);
            for (size_t k = 0; k < curve->count; k++) {
                plot_add(figure, curve->x[k], 1, &curve->y[k], NULL);
            }
        }
    }
    plots_finish(plots, "panels.gp tail.gp");
}

static bool has_indices(const study_results *results, const surrogate_row *surrogate) {
    FOR_EACH(sensitivity_row, row, results->sensitivity) {
        if (row->output == surrogate->output && source_equal(row->source, surrogate->source) &&
            isfinite(row->total)) {
            return true;
        }
    }
    return false;
}

static const surrogate_row *most_accurate(const study_results *results, size_t output) {
    const surrogate_row *best = NULL;
    FOR_EACH(surrogate_row, row, results->surrogates) {
        if (row->output == output && has_indices(results, row) &&
            !surrogate_is_superseded(results->study, row) &&
            (!best || isnan(surrogate_error(best)) ||
             surrogate_error(row) <= surrogate_error(best))) {
            best = row;
        }
    }
    return best;
}

static int by_falling_total(const void *first, const void *second) {
    const double a = ((const sensitivity_row *)first)->total;
    const double b = ((const sensitivity_row *)second)->total;
    return (a < b) - (a > b);
}

static void add_sensitivity_plot(const study_results *results, const surrogate_row *surrogate,
                                 GPtrArray *plots) {
    g_autoptr(GArray) rows = g_array_new(FALSE, FALSE, sizeof(sensitivity_row));
    FOR_EACH(sensitivity_row, row, results->sensitivity) {
        if (row->output == surrogate->output && source_equal(row->source, surrogate->source) &&
            isfinite(row->total)) {
            g_array_append_vals(rows, row, 1);
        }
    }
    g_array_sort(rows, by_falling_total);

    const char *name = results->study->outputs[surrogate->output].name;
    plot *figure = plots_add(plots, name, "sensitivity");
    figure->topic = TOPIC_DRIVERS;
    g_autofree char *x_label = g_strconcat("Sobol' index: share of the variance of ", name, NULL);
    plot_describe(figure, x_label, "", "place first total");
    double rest = 0;
    for (guint i = 0; i < rows->len; i++) {
        const sensitivity_row *row = &g_array_index(rows, sensitivity_row, i);
        if (i < SHOWN_INPUTS) {
            plot_begin_series(figure, results->study->inputs.all[row->input].name, (plot_style){0});
            plot_add(figure, i + 1, 2, (const double[]){row->first, row->total}, NULL);
        } else {
            rest += row->first;
        }
    }
    g_autofree char *source = source_label(surrogate->source);
    g_string_printf(figure->caption,
                    "Which inputs matter to %s, by its most accurate surrogate (%s).", name,
                    source);
    if (rows->len > SHOWN_INPUTS) {
        g_string_append_printf(figure->caption,
                               " These are the largest %d of %u; the first-order indices of the "
                               "rest add up to %s.",
                               SHOWN_INPUTS, rows->len, numeral_decimals(rest, 3).text);
    }
    if (results->study->inputs.correlated) {
        g_string_append_printf(figure->caption, " %s", CORRELATED_INDICES_NOTE);
    }
    plots_finish(plots, "sensitivity.gp");
}

static void add_output_plots(const study_results *results, size_t output, GPtrArray *plots) {
    add_density_plot(results, output, false, plots);
    add_density_plot(results, output, true, plots);
    add_tail_plot(results, output, plots);
    const surrogate_row *best = most_accurate(results, output);
    if (best) {
        add_sensitivity_plot(results, best, plots);
    }
}

/* Each plot starts gnuplot, and nobody reads thousands. */
void add_response_plots(const study_results *results, GPtrArray *plots) {
    size_t shown = 0;
    for (int of_events = 1; of_events >= 0; of_events--) {
        for (size_t i = 0; i < results->study->output_count && shown < SHOWN_OUTPUTS; i++) {
            if (matters_to_an_event(results->study, i) == of_events) {
                add_output_plots(results, i, plots);
                shown++;
            }
        }
    }
}
