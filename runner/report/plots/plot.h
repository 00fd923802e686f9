/* One plot: a gnuplot script, its data, and the picture that they make. */
#ifndef RUNNER_REPORT_PLOTS_PLOT_H
#define RUNNER_REPORT_PLOTS_PLOT_H

#include "report/folder.h"

typedef struct {
    unsigned colour; /* 0xRRGGBB */
    int dash;        /* a dash type of the house style */
    int marker;      /* gnuplot's point type */
} plot_style;

typedef struct {
    char *title;
    plot_style style;
    size_t points;
    double low, high; /* of its values */
} plot_series;

/* The part of the page on which a plot stands. */
typedef enum {
    TOPIC_ESTIMATES,
    TOPIC_VERDICT,
    TOPIC_DRIVERS,
    TOPIC_DRAWINGS,
    TOPIC_INPUTS,
    TOPIC_RUNS,
    TOPIC_RESPONSES
} plot_topic;

/* Plots are all as wide as plots/common.gp makes them, so that their text is equally large. */
typedef struct {
    plot_topic topic;
    char *name; /* of its files */
    GString *caption;
    GString *settings; /* gnuplot variables, for the body */
    GString *body;
    GString *data;
    GArray *series; /* plot_series; each is an index of the data */
    double x_min, x_max;
    double floor; /* values at or below it do not widen the axis */
    GString *svg; /* NULL unless drawn */
} plot;

/* An empty array that owns its plots. */
GPtrArray *plots_new(void);
/* Adds a plot named after `stem`, a user's text, and `kind` if that is not NULL. */
plot *plots_add(GPtrArray *plots, const char *stem, const char *kind);
/* Takes the last plot back if it has no more than one point; otherwise gives it its series and its
 * body, from files of templates/plots/ between spaces. */
void plots_finish(GPtrArray *plots, const char *templates);

/* Labels the axes, and names the data's columns. */
void plot_describe(plot *figure, const char *x_label, const char *y_label, const char *columns);
void plot_set_text(plot *figure, const char *variable, const char *phrase);
void plot_set_flag(plot *figure, const char *variable, bool value);
void plot_set_number(plot *figure, const char *variable, double value);
/* A series that gets no points is dropped. */
void plot_begin_series(plot *figure, const char *title, plot_style style);
/* A line of data: x, `count` values, and the status unless that is NULL. */
void plot_add(plot *figure, double x, size_t count, const double *values, const char *status);

/* Writes each script and its data, and where gnuplot is installed, its picture. */
bool plots_write(GPtrArray *plots, results_folder *folder, GError **error);

#endif
