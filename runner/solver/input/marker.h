/* What stands between double braces: a name or a formula, and perhaps a format. */
#ifndef RUNNER_SOLVER_INPUT_MARKER_H
#define RUNNER_SOLVER_INPUT_MARKER_H

#include "solver/input/number_format.h"
#include "study/inputs/inputs.h"

typedef enum {
    FROM_ROW,   /* of the model's x */
    FROM_FIELD, /* in a block: the row of the field's first point, plus the block's point */
    FROM_INDEX,
    FROM_COLUMN /* of the block's points */
} marker_source_kind;

typedef struct {
    marker_source_kind kind;
    size_t index; /* the row or the column */
} marker_source;

/* What the text around a marker says of how it will be read. */
typedef enum {
    AMONG_BLANKS, /* perhaps by columns */
    TOUCHING,     /* by columns: nothing sets it apart from what stands before or after it */
    DELIMITED,    /* in free format, as between commas */
    IN_REMARK     /* not at all, as in a comment or a title */
} marker_setting;

/* The names that a marker may use. */
typedef struct {
    const input_space *inputs;
    GHashTable *rows;         /* from a name to its place in inputs->of_model */
    const study_input *block; /* the field whose block it is in, or NULL */
} marker_scope;

typedef struct {
    char *text; /* as typed, with its braces */
    int line;   /* where it first stands */
    const input_space *inputs;
    const input_field *block;
    formula *formula; /* over the sources; NULL for a lone name */
    GArray *sources;  /* of marker_source */
    number_format format;
    bool may_be_whole; /* it is made of whole numbers that are not random */
    marker_setting setting;

    /* From marker_check. The spread is about a standard deviation, and 0 if nothing is random. */
    double median, spread;
    bool is_checked, is_narrowed;
} marker;

/* A new table for marker_scope.rows. */
GHashTable *marker_rows(const input_space *inputs);
/* The input of `all` with that name, or NULL. */
const study_input *marker_find_input(const input_space *inputs, const char *name);

/* NULL without an error if the text is no marker, as in {{1, 2}} and {{print $1}}. */
marker *marker_parse(const char *inside, const marker_scope *scope, GError **error);
void marker_free(marker *place);

marker_source marker_source_at(const marker *place, size_t source);
/* The value of an index or a column at a point of the block; NaN for text. */
double marker_point_value(const marker *place, marker_source source, size_t point);
/* values: one for each source. */
double marker_evaluate(const marker *place, const double *values);
/* The constant that it names alone and writes as typed, or NULL. */
const study_input *marker_constant(const marker *place);

/* Fails where the value is not finite, or its format has no room for it. */
bool marker_write_value(const marker *place, double value, GString *text, GError **error);
/* The same for a run. x: the model's inputs; `point` counts those of the block, from 0. */
bool marker_write(const marker *place, const double *x, size_t point, GString *text,
                  GError **error);
/* How far the number that was written is from the value. */
double marker_rounding(const char *written, double value);

#endif
