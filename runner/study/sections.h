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

/* Everything of an input but its name. */
bool read_distribution(const node *entry, const parameter_list *parameters, study_input *input);
bool read_input_keys(const node *entry);
/* formulas: for each input, the node of its formula, or NULL. */
void read_derived_inputs(const node *const *formulas, input_space *space);
void study_input_clear(study_input *input);
static inline bool can_correlate(const study_input *input) {
    return input->axis_count > 0 && !input->field;
}
/* True if every name is known. space->joint stays NULL after any fault. */
bool read_inputs(const node *root, parameter_list *parameters, input_space *space);
void input_space_clear(input_space *space);
/* NULL if there is none. */
const study_input *input_space_find(const input_space *space, const char *name);
/* The Gaussian copula's matrix, dimension x dimension, or NULL for none. `marginals`, by axis, is
 * NULL if some are faulty. */
double *read_correlations(const node *section, const input_space *space,
                          const tr_marginal *marginals);

/* Sets the entries that the file gives. matrix: space->count x space->count; error: not NULL. */
bool correlation_file_load(const char *path, const input_space *space, double *matrix,
                           GError **error);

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
