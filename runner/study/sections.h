/* The readers of a study's sections. Each records its faults in the document, and reads on as far
 * as that brings no faults that merely follow from others. A section that was left out is NULL. */
#ifndef RUNNER_STUDY_SECTIONS_H
#define RUNNER_STUDY_SECTIONS_H

#include "formats/values.h"
#include "study/study.h"

typedef struct {
    study_spec *study;
    const node *root;
    bool for_sampling; /* files that only a run needs may be missing */
    /* Whether all the names are known, so that one that is not among them is a fault. */
    bool inputs_named, outputs_named;
} study_reader;

/* True if every name is known. space->joint stays NULL after any fault. `original`, unless NULL,
 * was read from the same document, and lends its fits and fields. */
bool read_inputs(const node *root, parameter_list *parameters, const input_space *original,
                 input_space *space);
void input_space_clear(input_space *space);
/* Warns of fits and fields that should not be trusted as they are. */
void input_space_advise(const input_space *space);
/* Warns of a threshold that discrete inputs may make an output hit exactly. */
void ties_advise(const study_spec *study);

void read_model(const study_reader *reader);
void read_outputs(study_reader *reader);
void read_events(const study_reader *reader);
void read_surrogates(const study_reader *reader);
void read_design(const study_reader *reader);
void read_methods(const study_reader *reader);
void read_sizing(const study_reader *reader);

/* Over the model's inputs, or for a limit state over all the inputs and the outputs. */
formula *read_formula(const study_reader *reader, const node *value, bool is_limit_state);
/* An input may be named y like the default output, until a limit state or data file names it. */
extern const char output_name_clash[];
/* A relative path that stays inside a run's folder. The caller frees it. */
char *read_run_path(const node *value);
/* Fills study->design's rows from its file. */
bool design_load_runs(study_spec *study, GError **error);

#endif
