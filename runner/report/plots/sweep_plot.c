#include "report/plots/sweep_plot.h"

#include "analysis/results/rows.h"
#include "analysis/sizing/sizing.h"
#include "report/labels.h"
#include "report/plots/plot_styles.h"
#include "report/tables/sweep_table.h"

#include <float.h>
#include <math.h>

enum {
    MOST_EVENTS = 8
};

/* From this probability on, a linear axis shows the curve too. */
static const double FRAGILE = 0.2;
static const double LOGARITHMIC_RATIO = 50;

/* One event's rows, as curves along one parameter. */
typedef struct {
    const study_results *results;
    size_t event;
    size_t along; /* among the swept parameters: the one with most values */
    GPtrArray *rows;
    size_t curve_count;
} sweep_curves;

static int compare_along(const void *left, const void *right, void *context) {
    const sweep_curves *curves = context;
    const study_spec *a = (*(const sweep_row *const *)left)->study;
    const study_spec *b = (*(const sweep_row *const *)right)->study;
    const size_t count = a->sizing.count;
    for (size_t step = 1; step <= count; step++) {
        const double first = varied_input(a, (curves->along + step) % count)->value;
        const double second = varied_input(b, (curves->along + step) % count)->value;
        if (first != second) {
            return first < second ? -1 : 1;
        }
    }
    return 0;
}

/* The other parameters' values, or for a sweep of one the event. */
static char *curve_title(const sweep_curves *curves, const sweep_row *point) {
    GString *title = g_string_new(NULL);
    for (size_t i = 0; i < point->study->sizing.count; i++) {
        const study_input *parameter = varied_input(point->study, i);
        if (i != curves->along) {
            g_string_append_printf(title, "%s%s = %s", title->len > 0 ? ", " : "", parameter->name,
                                   numeral_digits(parameter->value, FLT_DIG).text);
        }
    }
    return g_string_free(g_string_append(title, title->len > 0 ? "" : "Estimate"), FALSE);
}

static bool is_contradicted(const sweep_row *point) {
    return point->row.evidence == EVIDENCE_CONTRADICTED;
}

static void add_point(plot *figure, const sweep_curves *curves, const sweep_row *point,
                      bool as_probability) {
    const tr_estimate *estimate = &point->row.estimate;
    const study_event *event = &point->study->events[curves->event];
    const double probabilities[] = {estimate->pf, estimate->pf_low, estimate->pf_high,
                                    event->target_pf};
    const double indices[] = {estimate->beta, tr_reliability_index(estimate->pf_high),
                              tr_reliability_index(estimate->pf_low), event->target_beta};
    plot_add(figure, varied_input(point->study, curves->along)->value, G_N_ELEMENTS(indices),
             as_probability ? probabilities : indices,
             is_contradicted(point) ? evidence_name(point->row.evidence)
                                    : status_name(point->row.status));
}

static void add_curves(plot *figure, const sweep_curves *curves, bool as_probability) {
    const size_t length = curves->rows->len / curves->curve_count;
    bool has_doubt = false;
    size_t drawn = 0;
    for (size_t c = 0; c < curves->curve_count; c++) {
        if (!is_among_spread(c, curves->curve_count, DISTINCT_STYLES)) {
            continue;
        }
        g_autofree char *title = curve_title(curves, curves->rows->pdata[c * length]);
        plot_begin_series(figure, title, event_style(SOURCE_LRA, drawn++));
        for (size_t k = c * length; k < (c + 1) * length; k++) {
            const sweep_row *point = curves->rows->pdata[k];
            add_point(figure, curves, point, as_probability);
            has_doubt |= !is_ok(&point->row) || is_contradicted(point);
        }
    }
    if (drawn < curves->curve_count) {
        g_string_append_printf(figure->caption, " These are %zu of the %zu curves.", drawn,
                               curves->curve_count);
    }
    if (has_doubt) {
        g_string_append_printf(
            figure->caption,
            " A question mark means an estimate that is not ok or is contradicted%s.",
            as_probability ? "" : ", and an open triangle only a bound");
    }
}

static void add_plot(const sweep_curves *curves, bool as_probability, GPtrArray *plots) {
    const study_spec *study = curves->results->study;
    const study_input *parameter = varied_input(study, curves->along);
    const varied_parameter *varied = &study->sizing.varied[curves->along];
    g_autofree char *label = sweep_event_label(curves->results, curves->event);
    g_autofree char *x_label = label_with_unit(parameter->name, parameter->unit);
    plot *figure =
        plots_add(plots, study->events[curves->event].name, as_probability ? "fragility" : "sweep");
    figure->topic = TOPIC_VERDICT;
    g_string_printf(figure->caption, "The %s of %s against %s, with 95%% intervals.",
                    as_probability ? "probability" : "reliability index", label, parameter->name);
    plot_describe(figure, x_label, as_probability ? "Failure probability" : "Reliability index β",
                  "parameter estimate low high target status");
    plot_set_flag(figure, "as_probability", as_probability);
    plot_set_flag(figure, "has_target", study->events[curves->event].has_target && !as_probability);
    plot_set_flag(figure, "logarithmic",
                  varied->lower > 0 && varied->upper >= LOGARITHMIC_RATIO * varied->lower);
    add_curves(figure, curves, as_probability);
    plots_finish(plots, "sweep.gp");
}

static void add_event_plots(sweep_curves *curves, GPtrArray *plots) {
    const GArray *sweep = curves->results->sizing->sweep;
    g_autoptr(GPtrArray) rows = g_ptr_array_new();
    double likeliest = 0;
    for (guint r = 0; r < sweep->len; r++) {
        sweep_row *point = &g_array_index(sweep, sweep_row, r);
        if (point->row.event == curves->event) {
            g_ptr_array_add(rows, point);
            likeliest = fmax(likeliest, point->row.estimate.pf);
        }
    }
    g_ptr_array_sort_with_data(rows, compare_along, curves);
    curves->rows = rows;
    add_plot(curves, false, plots);
    if (likeliest >= FRAGILE) {
        add_plot(curves, true, plots);
    }
}

void add_sweep_plots(const study_results *results, GPtrArray *plots) {
    const study_sizing *sizing = &results->study->sizing;
    if (sizing->kind != SIZING_SWEEP) {
        return;
    }
    sweep_curves curves = {.results = results};
    for (size_t i = 1; i < sizing->count; i++) {
        if (sizing->varied[i].value_count > sizing->varied[curves.along].value_count) {
            curves.along = i;
        }
    }
    curves.curve_count = sizing->point_count / sizing->varied[curves.along].value_count;
    for (; curves.event < results->study->event_count; curves.event++) {
        if (is_among_spread(curves.event, results->study->event_count, MOST_EVENTS)) {
            add_event_plots(&curves, plots);
        }
    }
}
