#include "report/plots/optimum_plot.h"

#include "analysis/results/rows.h"
#include "analysis/sizing/sizing.h"
#include "report/plots/plot.h"

#include <math.h>

void add_optimum_plot(const study_results *results, GPtrArray *plots) {
    if (results->study->sizing.kind != SIZING_OPTIMIZE || !results->sizing->feasible) {
        return;
    }
    plot *figure = plots_add(plots, "optimum", NULL);
    figure->topic = TOPIC_RUNS;
    g_string_append(figure->caption,
                    "The objective of the design that seemed best, against the model runs spent. "
                    "The result also allows for the interval of β.");
    plot_describe(figure, "Model runs", "Objective", "runs objective result");
    plot_begin_series(figure, "Best so far", (plot_style){0});
    FOR_EACH(optimum_step, step, results->sizing->steps) {
        if (step->feasible) {
            const double values[] = {step->objective, results->sizing->objective};
            plot_add(figure, (double)step->runs, G_N_ELEMENTS(values), values, NULL);
        }
    }
    plots_finish(plots, "optimum.gp");
}
