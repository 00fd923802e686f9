#include "report/plots/figures.h"

#include "analysis/results/rows.h"
#include "report/labels.h"
#include "report/plots/plot_styles.h"

#include <math.h>

enum {
    SHOWN_RESPONSES = 6
};

typedef enum {
    RUN_SAFE,
    RUN_FAILS,
    RUN_COLLAPSED,
    RUN_WITHOUT_RESULT,
    RUN_KINDS
} run_kind;

/* The word is for the script, which puts the runs that have no value at an edge. */
static const struct {
    const char *title, *word;
    plot_style style;
} KINDS[] = {[RUN_SAFE] = {"Safe", "value", {0x0072B2, 1, 7}},
             [RUN_FAILS] = {"At or past a threshold", "value", {0xD55E00, 1, 5}},
             [RUN_COLLAPSED] = {"Collapsed", "edge", {0xB00020, 1, 9}},
             [RUN_WITHOUT_RESULT] = {"Without a result", "edge", {0x000000, 1, 2}}};

static run_kind kind_of(const study_spec *study, size_t output, const run_row *run) {
    if (run->outcome != OUTCOME_RESULT) {
        return run->outcome == OUTCOME_COLLAPSED ? RUN_COLLAPSED : RUN_WITHOUT_RESULT;
    }
    for (size_t e = 0; e < study->event_count; e++) {
        const tr_event *event = &study->events[e].event;
        if (event->output == output && tr_event_margin(event, run->responses[e]) <= 0) {
            return RUN_FAILS;
        }
    }
    return RUN_SAFE;
}

static char *response_label(const study_spec *study, size_t output) {
    return label_with_unit(response_name(study, output),
                           output < study->output_count ? study->outputs[output].unit : NULL);
}

static void add_runs_plot(const study_results *results, size_t event, GPtrArray *plots) {
    const study_spec *study = results->study;
    const size_t output = study->events[event].event.output;
    plot *figure = plots_add(plots, response_name(study, output), "runs");
    g_autofree char *label = response_label(study, output);
    figure->topic = TOPIC_RUNS;
    g_string_printf(figure->caption, "The model's runs, in order, against the thresholds of %s.",
                    response_name(study, output));
    plot_describe(figure, "Run", label, "run response kind");
    set_thresholds(figure, study, output);
    plot_set_flag(figure, "fails_above", study->events[event].event.above);
    bool at_edge = false;
    for (run_kind kind = RUN_SAFE; kind < RUN_KINDS; kind++) {
        plot_begin_series(figure, KINDS[kind].title, KINDS[kind].style);
        for (guint k = 0; k < results->model_runs->len; k++) {
            const run_row *run = &g_array_index(results->model_runs, run_row, k);
            const bool has_value = kind <= RUN_FAILS;
            if (kind_of(study, output, run) == kind &&
                (!has_value || isfinite(run->responses[event]))) {
                plot_add(figure, k + 1, 1, has_value ? &run->responses[event] : &(double){NAN},
                         KINDS[kind].word);
                at_edge = at_edge || !has_value;
            }
        }
    }
    if (at_edge) {
        g_string_append(figure->caption, " Runs that have no value stand at the edge.");
    }
    if (is_limit_state(study, event) && study->inputs.dimension > study->inputs.model_dimension) {
        g_string_append(figure->caption, " Inputs outside the model are at their medians.");
    }
    plots_finish(plots, "x_axis.gp runs.gp");
}

static void add_prediction_plot(const study_results *results, size_t output, GPtrArray *plots) {
    const study_spec *study = results->study;
    plot *figure = plots_add(plots, response_name(study, output), "predicted");
    g_autofree char *label = response_label(study, output);
    g_autofree char *x_label = g_strconcat("Observed: ", label, NULL);
    g_autofree char *y_label = g_strconcat("Predicted: ", label, NULL);
    figure->topic = TOPIC_RUNS;
    g_string_printf(figure->caption,
                    "What the adaptive surrogate predicted for %s before it knew each run, against "
                    "the run. The slanting line is a perfect match.",
                    response_name(study, output));
    plot_describe(figure, x_label, y_label, "observed predicted");
    set_thresholds(figure, study, output);
    const guint count = results->model_runs->len;
    for (guint later = 0; later <= 1; later++) {
        plot_begin_series(figure, later ? "Later half of the runs" : "Earlier half",
                          later ? (plot_style){0x00664A, 1, 7} : (plot_style){0x56B4E9, 1, 5});
        for (guint k = later * (count / 2); k < (later ? count : count / 2); k++) {
            const run_row *run = &g_array_index(results->model_runs, run_row, k);
            if (run->outcome == OUTCOME_RESULT && isfinite(run->y[output]) &&
                isfinite(run->predicted[output])) {
                plot_add(figure, run->y[output], 1, &run->predicted[output], NULL);
            }
        }
    }
    plots_finish(plots, "predicted.gp");
}

void add_run_plots(const study_results *results, GPtrArray *plots) {
    const study_spec *study = results->study;
    g_autofree bool *seen = g_new0(bool, study->output_count + study->limit_state_count);
    for (size_t e = 0, shown = 0; e < study->event_count && shown < SHOWN_RESPONSES; e++) {
        if (!seen[study->events[e].event.output]) {
            seen[study->events[e].event.output] = true;
            add_runs_plot(results, e, plots);
            shown++;
        }
    }
    for (size_t i = 0, shown = 0; i < study->output_count && shown < SHOWN_RESPONSES; i++) {
        if (matters_to_an_event(study, i)) {
            add_prediction_plot(results, i, plots);
            shown++;
        }
    }
}
