/* A study's outputs, and where each is found. */
#ifndef RUNNER_STUDY_OUTPUTS_H
#define RUNNER_STUDY_OUTPUTS_H

#include "formats/formula.h"

enum {
    MAX_SERIES_LENGTH = 100000 /* also of all the numbers in a row of a batch */
};

typedef enum {
    TAKE_LAST,
    TAKE_FIRST,
    TAKE_MIN,
    TAKE_MAX,
    TAKE_ABSMAX,
    TAKE_MEAN,
    TAKE_SUM
} take_rule;

/* The words for `take`, in the enum's order. Ends with NULL. */
extern const char *const take_names[];

typedef struct {
    char *name, *unit, *description;
    int line;
    bool is_derived; /* these come last */
    /* A formula model's is over inputs.of_model. A derived output's is over those, then the
     * parameters, then the outputs before it. */
    formula *formula;

    char *file;     /* in the run's folder; NULL for standard output */
    char *match;    /* a PCRE2 pattern */
    long text_line; /* `line`: from 1, or from the end if negative; 0 if not given */
    size_t first_column, last_column; /* `columns`: from 1, inclusive; 0 if not given */
    char *column;                     /* of a table: its header, or its number as text */
    size_t column_number;             /* from 1; 0 if it goes by its header */
    char *json;                       /* a JSON Pointer */
    char *along;                      /* like `column` or `json` */
    size_t along_number;
    size_t length; /* numbers in a batch's row or Dakota's results; 0 for a lone one */
    take_rule take;
    bool has_take;
} study_output;

/* The values behind a `take` of min, max or absmax. */
typedef struct {
    size_t length; /* 0 for any other output, and past MAX_SERIES_LENGTH */
    double *values;
    double *along; /* rising; NULL without `along` */
} output_series;

/* Whether the output is the extreme of a series, which is then kept. */
bool output_has_series(const study_output *output);
void study_output_clear(study_output *output);

#endif
