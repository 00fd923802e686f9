#include "report/plots/figures.h"

#include "analysis/results/rows.h"
#include "report/labels.h"
#include "report/plots/plot_styles.h"

#include <math.h>

enum {
    LEAST_SIZES = 3 /* for a plot against the design's size */
};

/* A ratio to a reliability index below this says nothing, or the opposite of what it seems to. */
static const double LEAST_REFERENCE_BETA = 0.1;

/* A limit state, or the thresholds of one output in one direction. */
typedef struct {
    const ranking *ranks;
    const study_spec *study;
    GArray *events; /* size_t, by rising threshold */
    GArray *curves; /* reliability_row: one of each source, and on the model, of each method */
    const char *name;
    const char *side; /* tells the plots of two directions apart */
} event_family;

typedef enum {
    SHOW_PROBABILITY,
    SHOW_RATIO
} quantity;

static const struct {
    const char *kind, *label, *subject, *remark, *columns, *templates;
} QUANTITIES[] = {
    [SHOW_PROBABILITY] = {"probability", "Failure probability", "Failure probabilities",
                          "Bars are 95% intervals; a figure without one has no bound on its error.",
                          "x pf pf_low pf_high status", "x_axis.gp probability.gp"},
    [SHOW_RATIO] = {"beta-ratio", "β / reference β", "Ratios of reliability indices",
                    "The reference is the most trusted estimate on the model itself; a ratio above "
                    "1 is on the unsafe side.",
                    "x ratio - - status", "x_axis.gp ratio.gp"},
};

static size_t event_at(const event_family *family, size_t index) {
    return g_array_index(family->events, size_t, index);
}

static bool on_same_curve(const reliability_row *a, const reliability_row *b) {
    return source_equal(a->source, b->source) &&
           (a->source.kind != SOURCE_ORIGINAL || a->estimator == b->estimator);
}

static const reliability_row *estimate_on(const event_family *family, const reliability_row *curve,
                                          size_t event) {
    FOR_EACH(ranked_estimate, entry, family->ranks->of_event[event]) {
        if (on_same_curve(entry->row, curve)) {
            return entry->row;
        }
    }
    return NULL;
}

static void add_point(plot *figure, const event_family *family, quantity shown, double x,
                      const reliability_row *row, bool bounds_too) {
    if (!row) {
        return;
    }
    const tr_estimate *estimate = &row->estimate;
    double values[] = {estimate->pf > 0 ? estimate->pf : (double)NAN, estimate->pf_low,
                       estimate->pf_high};
    if (estimate_trusts_surrogate(row)) {
        values[1] = values[2] = NAN;
    }
    if (shown == SHOW_RATIO) {
        const reliability_row *reference = ranking_reference(family->ranks, row->event);
        const bool usable = reference && isfinite(reference->estimate.beta) &&
                            reference->estimate.beta >= LEAST_REFERENCE_BETA;
        values[0] = usable ? estimate->beta / reference->estimate.beta : (double)NAN;
        values[1] = values[2] = NAN;
    }
    if (!isfinite(values[0]) && !(bounds_too && values[2] > 0)) {
        return;
    }
    const bool contradicted = row->evidence == EVIDENCE_CONTRADICTED;
    plot_add(figure, x, G_N_ELEMENTS(values), values,
             contradicted ? evidence_name(row->evidence) : status_name(row->status));
    static const char DOUBT[] =
        " A question mark stands by a figure that is not ok, or is contradicted.";
    if ((contradicted || !is_ok(row)) && !g_str_has_suffix(figure->caption->str, DOUBT)) {
        g_string_append(figure->caption, DOUBT);
    }
}

static plot *begin_plot(const event_family *family, quantity shown, const char *suffix,
                        const char *against, GPtrArray *plots) {
    g_autofree char *kind = g_strconcat(family->side, QUANTITIES[shown].kind, suffix, NULL);
    plot *figure = plots_add(plots, family->name, kind);
    g_string_printf(figure->caption, "%s for %s%s. %s", QUANTITIES[shown].subject, family->name,
                    against, QUANTITIES[shown].remark);
    figure->floor = shown == SHOW_PROBABILITY ? 0 : -HUGE_VAL;
    return figure;
}

static void add_curves(plot *figure, const event_family *family, quantity shown) {
    FOR_EACH(reliability_row, curve, family->curves) {
        const bool original = curve->source.kind == SOURCE_ORIGINAL;
        if (!is_plotted(family->study, curve->source) || (original && shown == SHOW_RATIO)) {
            continue;
        }
        g_autofree char *title = original ? estimate_label(curve) : source_label(curve->source);
        plot_begin_series(figure, title, estimate_style(family->study, curve));
        FOR_EACH(size_t, event, family->events) {
            add_point(figure, family, shown, family->study->events[*event].event.threshold,
                      estimate_on(family, curve, *event), family->events->len == 1);
        }
    }
}

static void add_threshold_plot(const event_family *family, quantity shown, GPtrArray *plots) {
    const tr_event *first = &family->study->events[event_at(family, 0)].event;
    plot *figure = begin_plot(family, shown, "", ", against the threshold", plots);
    g_autofree char *threshold =
        g_strconcat(first->above ? "Upper" : "Lower", " threshold of ", family->name, NULL);
    g_autofree char *x_label =
        label_with_unit(threshold, family->study->outputs[first->output].unit);
    plot_describe(figure, x_label, QUANTITIES[shown].label, QUANTITIES[shown].columns);
    add_curves(figure, family, shown);
    plots_finish(plots, QUANTITIES[shown].templates);
}

static void add_single_event_plot(const event_family *family, quantity shown, GPtrArray *plots) {
    plot *figure = begin_plot(family, shown, "", "", plots);
    g_autofree char *event = event_label(family->study, event_at(family, 0));
    g_autofree char *x_label = g_strconcat(QUANTITIES[shown].label, ": ", event, NULL);
    plot_describe(figure, x_label, "", QUANTITIES[shown].columns);
    plot_set_flag(figure, "logarithmic", shown == SHOW_PROBABILITY);
    add_curves(figure, family, shown);
    plots_finish(plots, "estimates.gp");
}

/* The model's own estimate is a level line. */
static void add_size_curve(plot *figure, const event_family *family, quantity shown, size_t event,
                           source_kind kind, size_t ordinal) {
    const study_design *design = &family->study->design;
    g_autofree char *label = event_label(family->study, event);
    g_autofree char *title = g_strconcat(kind_label(kind), ", ", label, NULL);
    plot_begin_series(figure, family->events->len > 1 ? title : kind_label(kind),
                      event_style(kind, ordinal));
    for (size_t s = 0; s < design->size_count; s++) {
        const size_t n = design->sizes[s];
        const reliability_row *reference = ranking_reference(family->ranks, event);
        if (kind != SOURCE_ORIGINAL) {
            add_point(figure, family, shown, (double)n,
                      ranking_best_from(family->ranks, event, (result_source){kind, n}), false);
        } else if (reference && shown == SHOW_PROBABILITY && reference->estimate.pf > 0) {
            plot_add(figure, (double)n, 3, (const double[]){reference->estimate.pf, NAN, NAN},
                     status_name(reference->status));
        }
    }
}

static void add_size_plot(const event_family *family, quantity shown, GPtrArray *plots) {
    const study_design *design = &family->study->design;
    plot *figure = begin_plot(family, shown, "-by-size", ", against the size of the design", plots);
    plot_describe(figure, "Runs in the design, N", QUANTITIES[shown].label,
                  QUANTITIES[shown].columns);
    g_autoptr(GString) sizes = g_string_new(NULL);
    for (size_t s = 0; s < design->size_count; s++) {
        if (is_among_spread(s, design->size_count, DISTINCT_STYLES)) {
            g_string_append_printf(sizes, "%zu ", design->sizes[s]);
        }
    }
    plot_set_text(figure, "by_size", g_strchomp(sizes->str));
    size_t ordinal = 0;
    for (guint i = 0; i < family->events->len; i++) {
        if (is_among_spread(i, family->events->len, DISTINCT_STYLES)) {
            for (source_kind kind = SOURCE_ORIGINAL; kind <= SOURCE_PCE; kind++) {
                add_size_curve(figure, family, shown, event_at(family, i), kind, ordinal);
            }
            ordinal++;
        }
    }
    plots_finish(plots, QUANTITIES[shown].templates);
}

static void find_curves(const event_family *family, const tr_event *like) {
    FOR_EACH(reliability_row, row, family->ranks->results->reliability) {
        const tr_event *event = &family->study->events[row->event].event;
        bool is_new = event->output == like->output && event->above == like->above;
        FOR_EACH(reliability_row, curve, family->curves) {
            is_new = is_new && !on_same_curve(curve, row);
        }
        if (is_new) {
            g_array_append_vals(family->curves, row, 1);
        }
    }
}

static void add_family_plots(const ranking *ranks, const tr_event *like, GPtrArray *plots) {
    const study_spec *study = ranks->results->study;
    g_autoptr(GArray) events = g_array_new(FALSE, FALSE, sizeof(size_t));
    g_autoptr(GArray) curves = g_array_new(FALSE, FALSE, sizeof(reliability_row));
    event_family family = {ranks, study, events, curves, NULL, ""};
    for (size_t e = 0; e < study->event_count; e++) {
        const tr_event *event = &study->events[e].event;
        if (event->output == like->output && event->above == like->above) {
            size_t place = events->len;
            while (place > 0 &&
                   study->events[event_at(&family, place - 1)].event.threshold > event->threshold) {
                place--;
            }
            g_array_insert_val(events, (guint)place, e);
            family.name = study->events[e].name;
        } else if (event->output == like->output) {
            family.side = like->above ? "above-" : "below-";
        }
    }
    find_curves(&family, like);
    for (quantity shown = SHOW_PROBABILITY; events->len > 0 && shown <= SHOW_RATIO; shown++) {
        (events->len > 1 ? add_threshold_plot : add_single_event_plot)(&family, shown, plots);
        if (study->design.size_count >= LEAST_SIZES && (study->builds_lra || study->builds_pce)) {
            add_size_plot(&family, shown, plots);
        }
    }
}

void add_probability_plots(const ranking *ranks, GPtrArray *plots) {
    const study_spec *study = ranks->results->study;
    for (size_t output = 0; output < study->output_count + study->limit_state_count; output++) {
        add_family_plots(ranks, &(tr_event){.output = output, .above = true}, plots);
        add_family_plots(ranks, &(tr_event){.output = output, .above = false}, plots);
    }
}
