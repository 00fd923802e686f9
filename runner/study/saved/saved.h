/* Surrogates, and the YAML files that hold them with their inputs. */
#ifndef RUNNER_STUDY_SAVED_SAVED_H
#define RUNNER_STUDY_SAVED_SAVED_H

#include "study/study.h"

/* Exactly one pointer is set. */
typedef struct {
    tr_lra *lra;
    tr_pce *pce;
    tr_gp *gp;
} any_surrogate;

/* A concurrent model of one output, which borrows the surrogate. */
tr_model any_surrogate_model(const any_surrogate *surrogate);
void any_surrogate_clear(any_surrogate *surrogate);

typedef struct {
    input_space inputs; /* the model's alone */
    char *output;
    any_surrogate surrogate;
} saved_surrogate;

/* The text of the file. `runs` and `error`, the design's size and error, are for its readers. */
GString *saved_surrogate_format(const input_space *inputs, const study_output *output,
                                const any_surrogate *surrogate, size_t runs, double error);

saved_surrogate *saved_surrogate_load(const char *path, GError **error);
void saved_surrogate_free(saved_surrogate *saved);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(saved_surrogate, saved_surrogate_free)

#endif
