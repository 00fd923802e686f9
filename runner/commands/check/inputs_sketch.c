#include "commands/check/inputs_sketch.h"

#include <math.h>
#include <string.h>

enum {
    BARS = 16,
    WIDTH = 61,
    HEIGHT = 15,
    LABEL_WIDTH = 10
};

char *sketch_density(const study_input *input) {
    static const char *const levels[] = {" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"};
    double lower = 0;
    double upper = 0;
    input_plot_range(input, &lower, &upper);
    double shares[BARS];
    double largest = 0;
    double below = tr_distribution_cdf(input->distribution, lower) -
                   (input->is_discrete ? tr_distribution_pdf(input->distribution, lower) : 0);
    for (int bar = 0; bar < BARS; bar++) {
        const double end = bar + 1 == BARS ? upper : lower + (upper - lower) * (bar + 1) / BARS;
        shares[bar] = tr_distribution_cdf(input->distribution, end) - below;
        below += shares[bar];
        largest = fmax(largest, shares[bar]);
    }
    GString *text = g_string_new(NULL);
    const double top = G_N_ELEMENTS(levels) - 1;
    for (int bar = 0; bar < BARS; bar++) {
        const double level = shares[bar] > 0 ? fmax(round(top * shares[bar] / largest), 1) : 0;
        g_string_append(text, levels[(int)level]);
    }
    return g_string_free(text, FALSE);
}

typedef struct {
    char cells[HEIGHT][WIDTH + 1];
    double reach, low, high; /* of u to each side, and of the values */
} canvas;

static int column_of(const canvas *paper, double u) {
    return (int)lround((u + paper->reach) / (2 * paper->reach) * (WIDTH - 1));
}

static void mark(canvas *paper, double u, double value, char letter) {
    const double row = round((paper->high - value) / (paper->high - paper->low) * (HEIGHT - 1));
    if (row >= 0 && row < HEIGHT) {
        paper->cells[(int)row][column_of(paper, u)] = letter;
    }
}

static void append_axis(GString *text, const canvas *paper) {
    static const struct {
        double u;
        const char *label;
    } ticks[] = {{-3.090, "0.1%"}, {-2.326, "1%"}, {-1.282, "10%"}, {0, "50%"},
                 {1.282, "90%"},   {2.326, "99%"}, {3.090, "99.9%"}};
    char line[WIDTH + 1] = {0};
    char labels[WIDTH + LABEL_WIDTH] = {0};
    memset(line, '-', WIDTH);
    memset(labels, ' ', sizeof labels - 1);
    for (size_t t = 0; t < G_N_ELEMENTS(ticks); t++) {
        if (fabs(ticks[t].u) <= paper->reach) {
            const int column = column_of(paper, ticks[t].u);
            line[column] = '+';
            memcpy(labels + column, ticks[t].label, strlen(ticks[t].label));
        }
    }
    g_string_append_printf(text, "%*s +%s\n%*s %s\n", LABEL_WIDTH, "", line, LABEL_WIDTH, "",
                           g_strchomp(labels));
}

char *sketch_probability_plot(const study_input *input) {
    const double *values = NULL;
    const double *u = NULL;
    const size_t count = tr_fit_plot(input->data->fit, &values, &u);
    tr_distribution *fitted = NULL;
    if (tr_fit_distribution(input->data->fit, 0, false, &fitted) != TR_OK) {
        return g_strdup("");
    }
    canvas paper = {.reach = fmax(2.4, fmax(-u[0], u[count - 1]))};
    double curve[WIDTH];
    for (int c = 0; c < WIDTH; c++) {
        curve[c] = paper.reach * (2.0 * c / (WIDTH - 1) - 1);
    }
    tr_distribution_to_physical(fitted, WIDTH, curve, curve);
    tr_distribution_free(fitted);
    const double span = values[count - 1] - values[0];
    paper.low = fmax(fmin(values[0], curve[0]), values[0] - span / 2);
    paper.high = fmin(fmax(values[count - 1], curve[WIDTH - 1]), values[count - 1] + span / 2);
    for (int row = 0; row < HEIGHT; row++) {
        memset(paper.cells[row], ' ', WIDTH);
    }
    for (int c = 0; c < WIDTH; c++) {
        mark(&paper, paper.reach * (2.0 * c / (WIDTH - 1) - 1), curve[c], '.');
    }
    for (size_t i = 0; i < count; i++) {
        mark(&paper, u[i], values[i], 'o');
    }
    GString *text = g_string_new(NULL);
    g_string_printf(text, "Probability plot of %s: its values (o) and the %s fit (.)\n",
                    input->name, input_family_name(input));
    for (int row = 0; row < HEIGHT; row++) {
        if (row % (HEIGHT / 2) == 0) {
            g_string_append_printf(text, "%*.4g", LABEL_WIDTH,
                                   paper.high - (paper.high - paper.low) * row / (HEIGHT - 1));
        } else {
            g_string_append_printf(text, "%*s", LABEL_WIDTH, "");
        }
        g_string_append_printf(text, " |%s\n", g_strchomp(paper.cells[row]));
    }
    append_axis(text, &paper);
    return g_string_free(text, FALSE);
}
