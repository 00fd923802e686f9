/* Brings stored runs up to date with a study whose outputs or `collapse` have changed, from the
 * files that were kept of them. */
#ifndef RUNNER_MODEL_REVIEW_H
#define RUNNER_MODEL_REVIEW_H

#include "model/simulator_internal.h"

review_state *review_new(void);
void review_free(review_state *review);

/* Reviews the store's best run, to learn whether the model has succeeded. Reads its files in any
 * case, so that a resumed study has the reader's warnings too. */
bool review_first(simulator *model, GError **error);

/* The next two calls happen between these, which hold a transaction. review_end is false unless
 * `sound`. */
bool review_begin(simulator *model, GError **error);
bool review_end(simulator *model, bool sound, GError **error);

typedef struct {
    bool must_rerun;      /* too little was kept to say what it amounts to today */
    bool is_newly_unread; /* today's rules have just failed on its files */
    char *report;         /* of that, if delivery wants one; the caller frees it */
    /* For review_store. */
    bool has_changed;
    file_pack *pack;
} review_finding;

bool review_run(simulator *model, const double *point, stored_run *run, review_finding *finding,
                GError **error);
/* Stores what has changed, by review_end at the latest. Clears the run and the finding. */
bool review_store(simulator *model, stored_run *run, review_finding *finding, GError **error);

#endif
