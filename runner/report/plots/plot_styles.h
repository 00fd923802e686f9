/* What is plotted and how it looks, the same in every plot. */
#ifndef RUNNER_REPORT_PLOTS_PLOT_STYLES_H
#define RUNNER_REPORT_PLOTS_PLOT_STYLES_H

#include "analysis/results/results.h"
#include "report/plots/plot.h"

enum {
    DISTINCT_STYLES = 6, /* the most designs, or events, that one plot tells apart */
    NO_MARKER = -1
};

/* Whether item `index` of `count` is among `most` that are spread evenly from first to last. */
bool is_among_spread(size_t index, size_t count, size_t most);
bool matters_to_an_event(const study_spec *study, size_t output);
/* False for the designs that are left out of a plot when there are too many. */
bool is_plotted(const study_spec *study, result_source source);

/* Colour and dashes tell the kind; shade and marker, the design. */
plot_style source_style(const study_spec *study, result_source source);
/* On the model, the marker tells the method. */
plot_style estimate_style(const study_spec *study, const reliability_row *row);
/* Dashes tell the kind; colour and marker, the event. */
plot_style event_style(source_kind kind, size_t ordinal);

/* Lists the thresholds of an output or limit state in the script's variable `thresholds`, and
 * returns whether it has any. */
bool set_thresholds(plot *figure, const study_spec *study, size_t output);

#endif
