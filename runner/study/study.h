/* A checked, read-only study. Strings are UTF-8; a string that was not given is NULL. Paths can be
 * opened as they stand. `line` fields refer to the study file, from 1. */
#ifndef RUNNER_STUDY_STUDY_H
#define RUNNER_STUDY_STUDY_H

#include "study/design.h"
#include "study/events.h"
#include "study/inputs/inputs.h"
#include "study/inputs/parameters.h"
#include "study/methods.h"
#include "study/model.h"
#include "study/outputs.h"
#include "study/sizing.h"

#include <tailrank/tailrank.h>

/* A gnuplot script of the study's own, for the report. */
typedef struct {
    char *script;
    char *caption;
    char *data_command; /* run in the study's folder; what it prints is the script's .dat file */
    int line;
} study_figure;

typedef struct study_source study_source;

typedef struct {
    study_source *source; /* what study_at reads again */
    const char *text;     /* of the study file */
    char *path;           /* as the user gave it */
    char *folder;         /* absolute */
    char *name, *description;
    uint64_t seed;
    input_space inputs;
    study_model model;
    size_t output_count;
    study_output *outputs;
    study_design design;
    bool builds_lra, builds_pce;
    tr_lra_options lra;
    tr_pce_options pce;
    double *own_q;            /* what pce.q borrows, if the study gives it */
    uint64_t validation_size; /* 0 for none */
    bool stores_validation;   /* by default, true for a command and false for a formula */
    size_t event_count, limit_state_count;
    study_event *events; /* in the study's order */
    study_limit_state *limit_states;
    study_methods on_surrogates; /* none: chosen automatically */
    study_methods on_model;
    study_adaptive adaptive;
    study_sizing sizing;
    size_t quantile_count;
    double *quantiles; /* probabilities; has a default */
    char *published;   /* a file of published values */
    size_t figure_count;
    study_figure *figures;
} study_spec;

/* Reads and checks a study. The error lists every fault found, one "file:line: cause" a line. */
study_spec *study_load(const char *path, GError **error);
/* The same, where `settings`, such as "h0=0.35", replace parameters. They end with NULL, or are
 * NULL. For sampling, a study needs neither a model nor a design.file that exists yet. */
study_spec *study_load_with(const char *path, const char *const *settings, bool for_sampling,
                            GError **error);
/* The same study at other values of `count` parameters, with the rows of design.file only if
 * `with_runs`. Its model has the same rows. For the main thread only. */
study_spec *study_at(const study_spec *study, size_t count, const parameter_value *values,
                     bool with_runs, GError **error);
void study_free(study_spec *loaded);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(study_spec, study_free)

#endif
