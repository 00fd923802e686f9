#include "report/plots/plot_styles.h"

/* gnuplot's circle, square, triangles, diamond and pentagon. One less is the same shape, open. */
static const int FILLED_MARKERS[DISTINCT_STYLES] = {7, 5, 9, 11, 13, 15};

static const int DASHES[] = {
    [SOURCE_ORIGINAL] = 1, [SOURCE_LRA] = 2, [SOURCE_PCE] = 3, [SOURCE_ADAPTIVE] = 1};

bool is_among_spread(size_t index, size_t count, size_t most) {
    for (size_t pick = 0; pick < most; pick++) {
        if (index == (pick * (count - 1) + (most - 1) / 2) / (most - 1)) {
            return true;
        }
    }
    return false;
}

static bool has_fixed_design(result_source source) {
    return source.kind == SOURCE_LRA || source.kind == SOURCE_PCE;
}

/* Counts the plotted designs that are larger than n. */
static size_t larger_designs(const study_design *design, size_t n) {
    size_t count = 0;
    for (size_t s = 0; s < design->size_count; s++) {
        count += design->sizes[s] > n && is_among_spread(s, design->size_count, DISTINCT_STYLES);
    }
    return count;
}

bool is_plotted(const study_spec *study, result_source source) {
    return !has_fixed_design(source) || study->design.size_count <= DISTINCT_STYLES ||
           larger_designs(&study->design, source.n - 1) > larger_designs(&study->design, source.n);
}

static unsigned blend(unsigned from, unsigned to, double share) {
    unsigned mixed = 0;
    for (unsigned shift = 0; shift < 24; shift += 8) {
        const double level =
            ((from >> shift) & 0xFF) * (1 - share) + ((to >> shift) & 0xFF) * share;
        mixed |= (unsigned)level << shift;
    }
    return mixed;
}

plot_style estimate_style(const study_spec *study, const reliability_row *row) {
    static const plot_style OF_MODEL[] = {
        [ESTIMATOR_MC] = {0x000000, 1, 1},     [ESTIMATOR_IS] = {0x000000, 1, 2},
        [ESTIMATOR_SUBSET] = {0x000000, 1, 3}, [ESTIMATOR_FORM] = {0xCC79A7, 1, 1},
        [ESTIMATOR_SORM] = {0x808080, 1, 3},   [ESTIMATOR_SORM_HOHENBICHLER] = {0x808080, 1, 2}};
    return row->source.kind == SOURCE_ORIGINAL && row->estimator < G_N_ELEMENTS(OF_MODEL)
               ? OF_MODEL[row->estimator]
               : source_style(study, row->source);
}

plot_style source_style(const study_spec *study, result_source source) {
    if (source.kind == SOURCE_ORIGINAL) {
        return (plot_style){0x000000, DASHES[SOURCE_ORIGINAL], NO_MARKER};
    }
    if (source.kind == SOURCE_ADAPTIVE) {
        return (plot_style){0x009E73, DASHES[source.kind], FILLED_MARKERS[DISTINCT_STYLES - 1]};
    }
    /* From the largest design to the smallest: blue to sky for LRA, vermilion to orange for PCE. */
    const bool lra = source.kind == SOURCE_LRA;
    const size_t steps = MAX(larger_designs(&study->design, 0), 2) - 1;
    const size_t step = MIN(larger_designs(&study->design, source.n), steps);
    const double share = (double)step / (double)steps;
    return (plot_style){lra ? blend(0x005A9C, 0x56B4E9, share) : blend(0xC04A00, 0xE69F00, share),
                        DASHES[source.kind], FILLED_MARKERS[step] - !lra};
}

plot_style event_style(source_kind kind, size_t ordinal) {
    static const unsigned COLOURS[DISTINCT_STYLES] = {0x0072B2, 0xD55E00, 0x009E73,
                                                      0xCC79A7, 0x000000, 0xE69F00};
    const int marker = FILLED_MARKERS[ordinal] - (kind == SOURCE_PCE);
    return (plot_style){COLOURS[ordinal], DASHES[kind],
                        kind == SOURCE_ORIGINAL ? NO_MARKER : marker};
}

bool set_thresholds(plot *figure, const study_spec *study, size_t output) {
    g_autoptr(GString) thresholds = g_string_new(NULL);
    for (size_t e = 0; e < study->event_count; e++) {
        if (study->events[e].event.output == output) {
            g_string_append_printf(thresholds, "%.10g ", study->events[e].event.threshold);
        }
    }
    plot_set_text(figure, "thresholds", thresholds->str);
    return thresholds->len > 0;
}

bool matters_to_an_event(const study_spec *study, size_t output) {
    for (size_t e = 0; e < study->event_count; e++) {
        if (event_uses_output(study, e, output)) {
            return true;
        }
    }
    return false;
}
