/* All the events, and the sampling of the surrogates that gives each its evidence and candidates.
 * Events on the same side of the same quantity form a group, which shares its samples. */
#ifndef TR_ADAPTIVE_EVENT_SET_H
#define TR_ADAPTIVE_EVENT_SET_H

#include "adaptive/event_state.h"

enum {
    TR_SAMPLES = 4 /* drawn side by side */
};

/* Set the emulator, which is borrowed, and the rest to zero. */
typedef struct {
    const tr_emulator *emulator;
    tr_progress progress; /* asked now and then whether to go on, with done and total as here */
    double done, total;
    size_t case_count, case_room;
    tr_case *cases;
    size_t count, room;
    tr_event_state *states;
    bool oriented; /* no event was added since */

    size_t candidate_room; /* of each event */
    tr_scratch candidate_storage;
    tr_gp_level *levels; /* outputs: for tr_emulator_correlate */
    tr_weighted_sample samples[TR_SAMPLES][TR_PART_COUNT];
    tr_emulator_scratch scratch;
    tr_scratch blocks;
} tr_event_set;

void tr_event_set_clear(tr_event_set *set);
tr_status tr_event_set_add_case(tr_event_set *set, const tr_case *domain);
tr_status tr_event_set_add(tr_event_set *set, size_t case_index, tr_event event);
void tr_event_set_remove_all(tr_event_set *set);

bool tr_events_share_samples(const tr_event_state *a, const tr_event_state *b);
/* Whether no other event of its group has a farther threshold, nor an earlier one the same. */
bool tr_event_set_is_farthest(const tr_event_set *set, const tr_event_state *state);

/* After the surrogates or the events have changed. */
tr_status tr_event_set_orient(tr_event_set *set, tr_stream stream);
/* After orienting: sets each event's evidence and candidates from a few samples. */
tr_status tr_event_set_sample_coarsely(tr_event_set *set, tr_stream stream);
/* After that: samples afresh until sampling adds little to the error, or the work runs out. */
tr_status tr_event_set_sample_closely(tr_event_set *set, tr_stream stream);
/* Draws the set's samples for one event, with levels of at most that size. */
tr_status tr_event_set_draw(tr_event_set *set, const tr_event_state *state, size_t level_size,
                            tr_stream stream);

/* Sets an event's candidates and its sharing, from the samples as they stand. */
tr_status tr_event_set_find_candidates(tr_event_set *set, tr_event_state *state);

#endif
