#include "report/plots/figures.h"

#include "analysis/results/rows.h"
#include "report/labels.h"
#include "report/plots/plot_styles.h"

#include <math.h>

enum {
    MOST_PANELS = 12
};

/* An early interval may reach down without end; the axis stops this far below the last estimate. */
static const double DEPTH = 1e-2;

static void add_history(plot *figure, const ranking *ranks, size_t event) {
    const study_results *results = ranks->results;
    const reliability_row *reference = ranking_reference(ranks, event);
    g_autofree char *title = event_label(results->study, event);
    plot_begin_series(figure, title,
                      source_style(results->study, (result_source){SOURCE_ADAPTIVE, 0}));
    g_autoptr(GArray) steps = g_array_new(FALSE, FALSE, sizeof(tr_estimate));
    FOR_EACH(adaptive_row, row, results->adaptive) {
        if (row->event == event && (row->estimate.pf > 0 || row->estimate.pf_high > 0)) {
            g_array_append_val(steps, row->estimate);
        }
    }
    if (steps->len < 2) {
        return;
    }
    const tr_estimate *answer = &g_array_index(steps, tr_estimate, steps->len - 1);
    figure->floor = DEPTH * (answer->pf > 0 ? answer->pf : answer->pf_high);
    /* The steps are sampled coarsely and the answer closely, so their own intervals would make a
     * jagged band that pinches at its end. The band holds all the later intervals instead. */
    g_autofree double *lows = g_new(double, steps->len);
    g_autofree double *highs = g_new(double, steps->len);
    for (guint i = steps->len - 1, next = i - 1; i-- > 0; next = i) {
        const tr_estimate *step = &g_array_index(steps, tr_estimate, i);
        lows[i] = fmin(step->pf_low, next == i ? answer->pf_low : lows[next]);
        highs[i] = fmax(step->pf_high, next == i ? answer->pf_high : highs[next]);
    }
    for (guint i = 0; i < steps->len; i++) {
        const tr_estimate *step = &g_array_index(steps, tr_estimate, i);
        const guint band = MIN(i, steps->len - 2);
        const double values[] = {step->pf,      step->pf_low,
                                 step->pf_high, reference ? reference->estimate.pf : (double)NAN,
                                 lows[band],    highs[band]};
        plot_add(figure, (double)step->runs, G_N_ELEMENTS(values), values,
                 step == answer ? "answer" : "step");
    }
}

void add_adaptive_plot(const ranking *ranks, GPtrArray *plots) {
    const size_t event_count = ranks->results->study->event_count;
    plot *figure = plots_add(plots, "adaptive", NULL);
    g_string_append(
        figure->caption,
        "The adaptive design's estimates against the model runs spent. The band holds all the 95% "
        "intervals from there on. The bar is the last one, which is sampled more closely.");
    plot_describe(figure, "Model runs", "Failure probability",
                  "runs pf pf_low pf_high reference band_low band_high kind");
    bool has_reference = false;
    for (size_t e = 0; e < event_count; e++) {
        if (is_among_spread(e, event_count, MOST_PANELS)) {
            add_history(figure, ranks, e);
            has_reference = has_reference || ranking_reference(ranks, e);
        }
    }
    if (ranks->results->study->sizing.kind == SIZING_OPTIMIZE) {
        g_string_append(figure->caption, " Each step is for the design that then seemed best.");
    }
    if (has_reference) {
        g_string_append(figure->caption, " The dashed line is the estimate on the model itself.");
    }
    plots_finish(plots, "panels.gp adaptive.gp");
}
