/* The models of a store, and which of them is today's. */
#ifndef RUNNER_STORE_MODELS_H
#define RUNNER_STORE_MODELS_H

#include "store/database.h"
#include "study/study.h"

typedef struct {
    const char *fingerprint;
    /* Where the same files now give another deck than they once did: what differs, and the
     * fingerprint that the model had then. Or NULL. */
    const char *spelling, *earlier_fingerprint;
    /* The model of that fingerprint may stand in, if only the first release has run it. */
    bool allows_stand_in;
} model_identity;

/* Within a transaction. Enters the model if it is new, and tells the user if it has changed. */
bool models_select(database *db, const study_spec *study, const model_identity *identity,
                   int64_t *model, GError **error);

/* Whether models_select has given such a stand-in. */
bool models_is_stand_in(database *db, int64_t model);
/* It becomes the model of `fingerprint`, or with NULL never stands in again. */
bool models_settle_stand_in(database *db, int64_t model, const char *fingerprint, GError **error);

/* A stored model's version, or else its fingerprint. NULL if there is none; the caller frees it. */
char *models_version(database *db, int64_t model);

/* Texts that are kept with a model. NULL if there is none; the caller frees it. */
char *models_note(database *db, int64_t model, const char *key);
bool models_set_note(database *db, int64_t model, const char *key, const char *text,
                     GError **error);

#endif
