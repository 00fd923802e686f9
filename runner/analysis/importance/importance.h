/* What drives each answer: design values and partial factors, and the modes of a series system. It
 * all comes from the failed points that the answer's method kept, so it costs no run. */
#ifndef RUNNER_ANALYSIS_IMPORTANCE_IMPORTANCE_H
#define RUNNER_ANALYSIS_IMPORTANCE_IMPORTANCE_H

#include "analysis/context.h"

#include <tailrank/importance.h>

/* One random input, or one whole field. */
typedef struct {
    const study_input *input;
    double alpha;
    double design_value; /* of a field, the mean over its points */
    double partial_factor;
    double importance; /* over all the event's regions */
} design_value;

typedef struct {
    double share;
    tr_point_kind kind;
    double alpha_error;
    double *u;      /* its point: inputs.dimension */
    GArray *values; /* design_value, in the study's order */
} failure_region;

typedef struct {
    const char *formula;
    estimate_status status; /* the answer's, unless too few of its points failed this way */
    double pf, share;       /* NaN where the answer's method cannot tell */
    /* The share that is too small to be seen, if the mode failed at no point; otherwise 0. */
    double resolution;
} failure_mode;

typedef struct {
    const reliability_row *answer;
    bool is_diffuse;
    GArray *regions; /* failure_region, the most probable first; none if no failure was found */
    GArray *modes;   /* failure_mode, of a series system */
} event_importance;

/* After the judge: sets results->importance, with an event_importance for each answer. */
bool importance_find(const analysis_context *analysis);

static inline bool has_several_regions(const event_importance *event) {
    return event->regions->len > 1 && !event->is_diffuse;
}

/* A copy of the first region's design values, the most important first. */
GArray *design_values_by_importance(const event_importance *event);

#endif
