/* Tables laid out for reading. Every string in one is a phrase. */
#ifndef RUNNER_REPORT_MARKUP_SHEET_H
#define RUNNER_REPORT_MARKUP_SHEET_H

#include "report/markup/phrase.h"

#include <stdbool.h>

typedef struct {
    char *group; /* the heading over its neighbours too; may be empty */
    char *head;
    bool is_text; /* to be aligned left */
} sheet_column;

typedef struct {
    char *label;
    GHashTable *cells; /* sheet_column to its text */
    GPtrArray *asides; /* sheet_row: lesser rows below it, such as published values */
    bool doubtful;
} sheet_row;

/* How the page shows a sheet. */
typedef enum {
    SHEET_FIGURES,
    SHEET_PROSE, /* long cells wrap */
    SHEET_CARDS  /* on a narrow screen, each row is a list with the columns' heads beside it */
} sheet_style;

typedef struct {
    char *caption;
    char *corner; /* the heading of the rows' labels */
    GPtrArray *columns, *rows, *notes;
    GHashTable *by_label;
    sheet_row *current;
    sheet_style style;
} sheet;

/* An empty array that owns its sheets. */
GPtrArray *sheets_new(void);
/* Adds a sheet. One that gets no rows is not shown. */
sheet *sheets_add(GPtrArray *sheets, const char *corner, const char *caption_format, ...)
    G_GNUC_PRINTF(3, 4);

/* Rows and columns are named, and appear when first used; a new column joins its group. */
void sheet_select_row(sheet *table, const char *label);
/* A new row, even if another has this label. */
void sheet_add_row(sheet *table, const char *label);
void sheet_put(sheet *table, const char *group, const char *head, const char *cell);
/* The same for words, in a column with no group. */
void sheet_put_text(sheet *table, const char *head, const char *cell);
/* Into a lesser row below the current one. */
void sheet_put_aside(sheet *table, const char *label, const char *group, const char *head,
                     const char *cell);
/* A note stands once, however often it is added. */
void sheet_note(sheet *table, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Appends every sheet that has rows, in any markup but gnuplot's. */
void sheets_append(GString *text, markup language, const GPtrArray *sheets);

#endif
