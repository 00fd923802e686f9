/* Samples the surrogates for every event: its evidence, and the points where it is in doubt. Events
 * on the same side of the same quantity share their clouds. */
#ifndef TR_ADAPTIVE_SURVEY_H
#define TR_ADAPTIVE_SURVEY_H

#include "adaptive/event_state.h"

enum {
    TR_SURVEY_CLOUDS = 4 /* sampled side by side */
};

typedef struct {
    const tr_emulator *emulator;
    tr_progress progress; /* asked now and then whether to go on, with done and total as here */
    double done, total;
    size_t count;
    tr_event_state *states;

    size_t candidate_room; /* of each event */
    double *candidate_storage;
    tr_weighted_sample clouds[TR_SURVEY_CLOUDS];
    tr_emulator_scratch scratch;
    tr_scratch work;
} tr_survey;

/* The survey borrows the emulator. Clear it even if this fails. */
tr_status tr_survey_create(const tr_emulator *emulator, size_t count, const tr_event *events,
                           tr_survey *survey);
void tr_survey_clear(tr_survey *survey);

/* Sets a watch's candidates and its sharing, from the clouds as they stand. */
tr_status tr_survey_find_candidates(tr_survey *survey, tr_event_state *state);

/* A quick look after the surrogates have changed. */
tr_status tr_survey_glance(tr_survey *survey, tr_stream stream);
/* After a glance: samples afresh until sampling adds little to the error, or the work runs out. */
tr_status tr_survey_settle(tr_survey *survey, tr_stream stream);

#endif
