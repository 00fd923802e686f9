/* A checked, read-only study. Strings are UTF-8; a string that was not given is NULL. Paths can be
 * opened as they stand. `line` fields refer to the study file, from 1. */
#ifndef RUNNER_STUDY_STUDY_H
#define RUNNER_STUDY_STUDY_H

#include "study/formula.h"
#include "study/inputs.h"

#include <tailrank/tailrank.h>

typedef struct {
    char *name, *unit;
    int line;
    formula *formula; /* of a formula model, over inputs.of_model */
    char *file;       /* in the run's folder; NULL for standard output */
    char *match;      /* a PCRE2 pattern */
    long text_line;   /* `line`: from 1, or from the end if negative; 0 if not given */
    size_t first_column, last_column; /* `columns`: from 1, inclusive; 0 if not given */
} study_output;

typedef enum {
    MODEL_NONE, /* the runs come from design.file */
    MODEL_FORMULA,
    MODEL_SINGLE,
    MODEL_BATCH,
    MODEL_DAKOTA
} model_kind;

/* A file or folder for the run's folder. */
typedef struct {
    char *target; /* a relative path that stays inside the run's folder */
    char *source;
    int line;
} model_file;

typedef struct {
    model_kind kind;
    char *command;
    int line; /* of the command */
    size_t template_count, file_count;
    model_file *templates, *files;
    char *version;  /* replaces the fingerprint */
    double timeout; /* seconds; 0 for none */
    unsigned retries;
    bool skip_failures; /* on_failure: skip */
    bool keep_folders;  /* of successful runs too */
    size_t batch_size;  /* most points for one call of a batch command; 0 lets the runner choose */
    bool on_slurm;
    char **slurm_options; /* for sbatch; ends with NULL */
    size_t runs_per_task;
} study_model;

typedef struct {
    tr_design_method method;
    size_t size_count; /* 0 where the study has no fixed design */
    size_t *sizes;     /* rising */
    char *file;        /* design.file, whose rows follow */
    size_t rows;
    double *u; /* inputs.model_dimension x rows */
    double *y; /* output_count x rows; NaN for a failed run, only with on_failure: skip */
} study_design;

/* One threshold of an output, or one limit state. */
typedef struct {
    const char *name; /* the output's or the limit state's */
    /* Its `output` counts the outputs, then the limit states. Those fail at zero and below. */
    tr_event event;
    int line;
} study_event;

typedef struct {
    char *name;
    formula *formula; /* over inputs.all, then the outputs */
} study_limit_state;

/* A number that the study leaves out is 0: the analysis chooses it. */
typedef struct {
    tr_method method;
    uint64_t samples; /* mc: in all; subset: in a level */
    size_t batch;     /* is */
    double cov;       /* is, subset */
    double step;      /* form, sorm, is */
    double tolerance; /* form, sorm, is */
    uint64_t max_runs;
} study_method;

typedef struct {
    size_t count;
    study_method *methods;
} study_methods;

/* A gnuplot script of the study's own, for the report. */
typedef struct {
    char *script;
    char *caption;
    char *data_command; /* run in the study's folder; what it prints is the script's .dat file */
    int line;
} study_figure;

typedef struct {
    char *path;   /* as the user gave it */
    char *folder; /* absolute */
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
    tr_adaptive_options adaptive; /* budget 0 for none */
    size_t quantile_count;
    double *quantiles; /* probabilities; has a default */
    char *published;   /* a file of published values */
    size_t figure_count;
    study_figure *figures;
} study;

/* Reads and checks a study. The error lists every fault found, one "file:line: cause" a line. */
study *study_load(const char *path, GError **error);
/* The same for `sample`, which needs neither a model nor a design.file that exists yet. */
study *study_load_for_sampling(const char *path, GError **error);
void study_free(study *loaded);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(study, study_free)

#endif
