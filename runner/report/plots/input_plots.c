#include "report/plots/input_plots.h"

#include "report/labels.h"
#include "report/plots/field_plots.h"
#include "study/inputs/wording.h"

#include <math.h>

enum {
    SHOWN_DENSITIES = 24,
    PANELS = 8, /* of one picture */
    SHOWN_FITS = 24,
    SHOWN_FIELDS = 8,
    DENSITY_STEPS = 200,
    DISCRETE_STEPS = 2000,
    CURVE_STEPS = 80,
    SHOWN_VALUES = 500,
    SHOWN_FAMILIES = 8
};

/* Standard deviations: a probability plot reaches one in a million, where the families part. */
static const double plot_reach = 4.75;

/* From differences of the distribution function, since a density may be infinite at a bound. */
static void add_continuous(plot *figure, const study_input *input) {
    double lower = 0;
    double upper = 0;
    input_plot_range(input, &lower, &upper);
    double least = 0;
    double greatest = 0;
    input_bounds(input, &least, &greatest);
    const double step = (upper - lower) / DENSITY_STEPS;
    const double zero = 0;
    if (lower == least) {
        plot_add(figure, lower, 1, &zero, NULL);
    }
    for (int k = 0; k < DENSITY_STEPS; k++) {
        const double start = lower + k * step;
        const double density = (tr_distribution_cdf(input->distribution, start + step) -
                                tr_distribution_cdf(input->distribution, start)) /
                               step;
        plot_add(figure,
                 k == 0                   ? lower
                 : k + 1 == DENSITY_STEPS ? upper
                                          : start + step / 2,
                 1, &density, NULL);
    }
    if (upper == greatest) {
        plot_add(figure, upper, 1, &zero, NULL);
    }
}

static void add_discrete(plot *figure, const study_input *input) {
    double last = NAN;
    for (int k = 0; k <= DISCRETE_STEPS; k++) {
        const double value = input_at(input, 3.5 * (2.0 * k / DISCRETE_STEPS - 1));
        if (value != last) {
            const double probability = tr_distribution_pdf(input->distribution, value);
            plot_add(figure, value, 1, &probability, NULL);
        }
        last = value;
    }
}

static void add_densities(const input_space *inputs, size_t count, const size_t *firsts,
                          bool has_more, GPtrArray *plots) {
    plot *figure = plots_add(plots, "inputs", "density");
    g_autoptr(GString) discrete = g_string_new(NULL);
    g_autoptr(GString) marks = g_string_new(NULL);
    bool has_discrete = false;
    bool has_mark = false;
    plot_describe(figure, "", "", "value density");
    for (size_t i = 0; i < count; i++) {
        const study_input *input = &inputs->all[firsts[i]];
        g_autofree char *names = input_run_name(inputs, firsts[i]);
        g_autofree char *title = label_with_unit(names, input->unit);
        plot_begin_series(figure, title, (plot_style){0});
        (input->is_discrete ? add_discrete : add_continuous)(figure, input);
        g_string_append_printf(discrete, "%d ", input->is_discrete);
        if (isnan(input->characteristic)) {
            g_string_append(marks, "none ");
        } else {
            g_string_append_printf(marks, "%.10g ", input->characteristic);
        }
        has_discrete = has_discrete || input->is_discrete;
        has_mark = has_mark || !isnan(input->characteristic);
    }
    g_string_printf(figure->caption, "Probability densities of the inputs%s.%s%s",
                    has_discrete ? ", or for a discrete one the probability of each value" : "",
                    has_mark ? " A dashed line marks the characteristic value." : "",
                    has_more ? " The later inputs are not shown." : "");
    plot_set_text(figure, "discrete", discrete->str);
    plot_set_text(figure, "marks", marks->str);
    figure->topic = TOPIC_INPUTS;
    plots_finish(plots, "input_density.gp");
}

static void add_family_curve(plot *figure, const tr_distribution *distribution, const char *title,
                             plot_style style) {
    plot_begin_series(figure, title, style);
    for (int k = 0; k <= CURVE_STEPS; k++) {
        const double u = plot_reach * (2.0 * k / CURVE_STEPS - 1);
        double value = 0;
        tr_distribution_to_physical(distribution, 1, &u, &value);
        plot_add(figure, u, 1, &value, NULL);
    }
}

/* The curves are those of one value, before any truncation or maximum, as the data are. */
static void add_family_curves(plot *figure, const study_input *input) {
    static const unsigned colours[SHOWN_FAMILIES] = {0x0072B2, 0xD55E00, 0x009E73, 0xE69F00,
                                                     0xCC79A7, 0x56B4E9, 0x000000, 0x808080};
    const tr_fit *fit = input->data->fit;
    size_t shown = 0;
    for (size_t c = 0; c < tr_fit_candidates(fit) && shown < SHOWN_FAMILIES; c++) {
        const tr_distribution *distribution = c == 0 || input_candidate_is_rival(input, c)
                                                  ? input_data_candidate(input->data, c)
                                                  : NULL;
        if (distribution) {
            g_autofree char *title =
                g_strconcat(tr_distribution_family_name(tr_distribution_get_family(distribution)),
                            c == 0 ? " (used)" : "", NULL);
            add_family_curve(
                figure, distribution, title,
                (plot_style){colours[shown], c == 0 ? 1 : 2 + (int)(shown - 1) % 3, 0});
            shown++;
        }
    }
}

static void add_probability_plot(const study_input *input, GPtrArray *plots) {
    const double *values = NULL;
    const double *u = NULL;
    const size_t count = tr_fit_plot(input->data->fit, &values, &u);
    plot *figure = plots_add(plots, input->name, "data");
    figure->topic = TOPIC_INPUTS;
    g_autofree char *label = label_with_unit(input->name, input->unit);
    g_string_printf(figure->caption,
                    "Probability plot of the %zu values of %s, with the families that they leave "
                    "open. A normal distribution would be a straight line%s.",
                    count, input->name,
                    input->data->uncertainty ? ", but for the allowance for how few the values are"
                                             : "");
    plot_describe(figure, "Probability below", label, "standard_normal_value value");
    plot_begin_series(figure, "measured", (plot_style){0});
    /* Of many values, those in the crowded middle are thinned out. */
    double last = -HUGE_VAL;
    for (size_t i = 0; i < count; i++) {
        if (count <= SHOWN_VALUES || u[i] - last >= 2 * plot_reach / SHOWN_VALUES) {
            plot_add(figure, u[i], 1, &values[i], NULL);
            last = u[i];
        }
    }
    add_family_curves(figure, input);
    plots_finish(plots, "input_data.gp");
}

void add_input_plots(const study_spec *study, GPtrArray *plots) {
    const input_space *inputs = &study->inputs;
    g_autofree size_t *firsts = g_new0(size_t, inputs->count);
    size_t count = 0;
    for (size_t first = 0; first < inputs->count; first = input_run_end(inputs, first) + 1) {
        if (inputs->all[first].distribution) {
            firsts[count++] = first;
        }
    }
    for (size_t start = 0; start < MIN(count, SHOWN_DENSITIES); start += PANELS) {
        add_densities(inputs, MIN(PANELS, count - start), firsts + start,
                      start + PANELS == SHOWN_DENSITIES && count > SHOWN_DENSITIES, plots);
    }
    size_t fits = 0;
    size_t fields = 0;
    for (size_t i = 0; i < count; i++) {
        const study_input *input = &inputs->all[firsts[i]];
        if (input->data && fits++ < SHOWN_FITS) {
            add_probability_plot(input, plots);
        }
        if (input->field && fields++ < SHOWN_FIELDS) {
            add_field_realisations(input, plots);
        }
    }
}
