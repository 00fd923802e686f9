/* The values that an output's rule finds in a run, and the one that `take` makes of them. Its
 * memory does not grow with their number, past the longest series that is kept. */
#ifndef RUNNER_SOLVER_OUTPUT_SELECTION_H
#define RUNNER_SOLVER_OUTPUT_SELECTION_H

#include "solver/output/parsed_value.h"
#include "study/outputs.h"

/* Reasons to fear that a value is not the one that the user means. */
typedef enum {
    /* Of one value. */
    DOUBT_SIGN,
    DOUBT_SUFFIX,
    DOUBT_CUT,
    /* Of the whole. */
    DOUBT_UNENDED,
    DOUBT_SEVERAL,
    DOUBT_TEXT_IN_TABLE,
    DOUBT_UNIT,
    DOUBT_EXTENT,
    DOUBT_COUNT
} doubt_kind;

enum {
    UNIT_BYTES = 8
};

typedef struct {
    const study_output *output;
    size_t count;
    double value, low, high;
    double start, end;      /* of the values' positions; NaN if those are of no use */
    GArray *series, *along; /* of double; NULL where none is kept */
    GError *fault;          /* of a value among those taken */
    char *doubts[DOUBT_COUNT];

    /* The value that was chosen, or the last for a mean or sum. */
    long line;        /* 0 in JSON */
    GString *context; /* the text around it */
    size_t mark_start, mark_length;
    char unit[UNIT_BYTES]; /* the short word that follows it, if any */
} selection;

selection *selection_new(const study_output *output);
void selection_free(selection *found);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(selection, selection_free)

/* Whether the next value would count. */
bool selection_wants_more(const selection *found);
/* True if this is now the value to show. `position` is its `along`. For an output without that, it
 * is what may serve as one, such as a table's first column, or NaN. */
bool selection_add(selection *found, double value, double position);
/* Adds a value that could not be read. Takes the error. */
void selection_add_fault(selection *found, GError *fault);
/* Keeps the text around `number`, which lies within `line`. */
void selection_show(selection *found, text_span line, text_span number);
/* Keeps the first of each kind. Takes the message. */
void selection_doubt(selection *found, doubt_kind kind, char *message);

/* After at least one value: settles `value` and the series, or fails. */
bool selection_finish(selection *found, GError **error);

#endif
