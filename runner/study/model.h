/* A study's model, and how it is run. */
#ifndef RUNNER_STUDY_MODEL_H
#define RUNNER_STUDY_MODEL_H

#include "study/outputs/collapse.h"

#include <stdbool.h>
#include <stddef.h>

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
    double retry_delay;  /* seconds */
    size_t cores;        /* for each run; 0 if not given */
    size_t max_parallel; /* 0 for no limit */
    collapse_rule collapse;
    bool skip_failures; /* on_failure: skip */
    bool keep_folders;  /* of successful runs too */
    size_t batch_size;  /* most points for one call of a batch command; 0 lets the runner choose */
    bool aprepro;       /* parameters_format, for Dakota */
    bool on_slurm;
    char **slurm_options; /* for sbatch; ends with NULL */
    size_t runs_per_task;
} study_model;

void study_model_clear(study_model *model);

#endif
