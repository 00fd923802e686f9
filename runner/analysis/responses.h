/* The user's model or a set of surrogates, with the limit states on top, as a library model. */
#ifndef RUNNER_ANALYSIS_RESPONSES_H
#define RUNNER_ANALYSIS_RESPONSES_H

#include "analysis/context.h"

typedef struct {
    const analysis_context *analysis;
    result_source source;
    tr_model *surrogates; /* one for each output; NULL for the original model */
    /* How the original model is run. The caller sets it before each method; `done` counts up. */
    run_request request;
} responses;

responses responses_of(const analysis_context *analysis, result_source source);
void responses_clear(responses *of);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(responses, responses_clear)

/* These models borrow `of`. */

/* The outputs, as functions of the model's own axes. */
tr_model responses_outputs(responses *of);
/* The outputs and then the limit states, as functions of all the axes that those need. */
tr_model responses_all(responses *of);
/* The least that one event needs, and that event in its terms. */
tr_model responses_for_event(responses *of, size_t index, tr_event *event);

/* The study's limit states alone, over given outputs. */
tr_limit_states responses_limit_states(responses *of);

#endif
