#include "report/plots/field_plots.h"

#include "analysis/results/rows.h"
#include "report/labels.h"
#include "report/plots/field_view.h"

#include <math.h>

enum {
    REALISATIONS = 4,
    SHOWN_FIELDS = 8
};

/* terms: axis_count x count. The result is point_count x count, and the caller frees it. */
static double *evaluate(const study_input *input, size_t count, const double *terms) {
    const size_t size = input->field->point_count * count;
    double *values = g_new(double, size);
    tr_expansion_evaluate(input->field->expansion, count, terms, values);
    tr_distribution_to_physical(input->distribution, size, values, values);
    return values;
}

static void describe_axes(plot *figure, const study_input *input, const field_view *view) {
    char **names = input->field->column_names;
    g_autofree char *label = label_with_unit(input->name, input->unit);
    g_autoptr(GString) columns = g_string_new(NULL);
    for (size_t a = 0; a < view->axis_count; a++) {
        g_string_append_printf(columns, "%s ", names[view->axes[a]]);
        g_string_append_printf(figure->settings, "low%zu = %#.10g; high%zu = %#.10g\n", a + 1,
                               view->low[a], a + 1, view->high[a]);
    }
    g_string_append(columns, "value");
    plot_describe(figure, names[view->axes[0]], view->axis_count > 1 ? names[view->axes[1]] : label,
                  columns->str);
    plot_set_text(figure, "z_label", view->axis_count > 2 ? names[view->axes[2]] : "");
    plot_set_text(figure, "value_label", label);
}

/* Finishes the plot. values: point_count x count; titles: count. */
static void draw(plot *figure, const study_input *input, size_t count, const double *values,
                 const char *const *titles, GPtrArray *plots) {
    static const char *const scripts[] = {"field_line.gp", "field_panels.gp field_plane.gp",
                                          "field_panels.gp field_space.gp"};
    static const unsigned colours[REALISATIONS] = {0x0072B2, 0xD55E00, 0x009E73, 0xE69F00};
    g_auto(field_view) view = field_view_of(input->field);
    const size_t last = view.axis_count - 1;
    describe_axes(figure, input, &view);
    double low = HUGE_VAL;
    double high = -HUGE_VAL;
    for (size_t r = 0; r < count; r++) {
        plot_begin_series(figure, titles[r], (plot_style){colours[r], 1, 0});
        FOR_EACH(field_spot, spot, view.spots) {
            double cells[FIELD_MAX_AXES] = {spot->at[1], spot->at[2]};
            cells[last] = spot->point == NO_POINT ? (double)NAN : values[spot->point * count + r];
            low = fmin(low, cells[last]);
            high = fmax(high, cells[last]);
            plot_add(figure, spot->at[0], view.axis_count, cells, NULL);
        }
    }
    g_string_append_printf(figure->settings,
                           "value_min = %#.10g; value_max = %#.10g; median = %#.10g; spots = %u\n",
                           low, high, input_at(input, 0), view.spots->len);
    if (view.axis_count == 3 && view.spots->len < input->field->point_count) {
        g_string_append_printf(figure->caption, " It shows %u of the points.", view.spots->len);
    }
    plots_finish(plots, scripts[last]);
}

void add_field_realisations(const study_input *input, GPtrArray *plots) {
    static const char *const titles[REALISATIONS] = {"Draw 1", "Draw 2", "Draw 3", "Draw 4"};
    g_autofree double *terms = g_new(double, input->axis_count *REALISATIONS);
    tr_random_normal(tr_stream_from_seed(input->axis), input->axis_count, 0, REALISATIONS, terms);
    g_autofree double *values = evaluate(input, REALISATIONS, terms);
    plot *figure = plots_add(plots, input->name, "field");
    figure->topic = TOPIC_INPUTS;
    g_string_printf(figure->caption, "Four realisations of the field %s.", input->name);
    draw(figure, input, REALISATIONS, values, titles, plots);
}

/* In space, that place may be hidden behind other points. */
static void append_extreme(GString *caption, const study_input *input, const double *values) {
    const input_field *expanded = input->field;
    size_t extreme = 0;
    double farthest = -1;
    for (size_t k = 0; k < expanded->point_count; k++) {
        double u = 0;
        tr_distribution_to_standard(input->distribution, 1, &values[k], &u);
        if (fabs(u) > farthest) {
            farthest = fabs(u);
            extreme = k;
        }
    }
    g_string_append_printf(caption, " It is farthest from its median of %s at point %zu (",
                           numeral_digits(input_at(input, 0), 4).text, extreme + 1);
    for (size_t a = 0; a < expanded->axes; a++) {
        const double coordinate = expanded->coordinates[a * expanded->point_count + extreme];
        g_string_append_printf(caption, "%s%s = %s", a > 0 ? ", " : "", expanded->column_names[a],
                               numeral_digits(coordinate, 4).text);
    }
    g_string_append_printf(caption, "), where it is %s.", numeral_digits(values[extreme], 4).text);
}

void add_fields_at_failure(const study_spec *study, size_t event, const double *u,
                           const char *remark, GPtrArray *plots) {
    static const char *const title = "At failure";
    g_autofree char *label = event_label(study, event);
    for (size_t i = 0, shown = 0; i < study->inputs.count && shown < SHOWN_FIELDS; i++) {
        const study_input *input = &study->inputs.all[i];
        if (!input->field) {
            continue;
        }
        shown++;
        g_autofree double *values = evaluate(input, 1, u + input->axis);
        plot *figure = plots_add(plots, input->name, "field-at-failure");
        figure->topic = TOPIC_DRIVERS;
        g_string_printf(figure->caption, "The most likely field %s at failure (%s).", input->name,
                        label);
        append_extreme(figure->caption, input, values);
        g_string_append_printf(figure->caption, "%s%s", remark ? " " : "", remark ? remark : "");
        draw(figure, input, 1, values, &title, plots);
    }
}
