/* The readers of the parts of `inputs`, and of the dependence between inputs. Each records its
 * faults in the document. Private to this folder. */
#ifndef RUNNER_STUDY_INPUTS_READERS_H
#define RUNNER_STUDY_INPUTS_READERS_H

#include "formats/values.h"
#include "study/inputs/parameters.h"

enum {
    MAX_DISTRIBUTION_POINTS = 100000, /* of a discrete distribution or a table */
    MAX_MEASURED_VALUES = 1000000,
    MAX_FIELD_VALUES = 1000000 /* the points of all fields together */
};

/* The parameters that numbers have used since the last call, directly or through other parameters:
 * a flag for each, which the caller frees. NULL if there are none. */
bool *parameters_take_used(const parameter_list *parameters);
/* Reads a constant's value and text. */
bool read_constant_value(const node *value, const parameter_list *parameters, study_input *input);
/* Whether every solver reads the text as the number that it is here. */
bool is_plain_number(const char *text);

bool read_input_keys(const node *entry);
/* All of an input but its name and formula. `earlier`, unless NULL, was read from the same entry,
 * and lends its fit and its field where they still hold. */
bool read_entry(const node *entry, const parameter_list *parameters, const study_input *earlier,
                study_input *input);
void study_input_clear(study_input *input);
/* True for TR_OK; otherwise refuses the entry with the library's message. */
bool accept_status(const node *entry, tr_status status);

/* The keys that belong to some families only, ending with NULL. */
extern const char *const *const family_keys;
/* A family's distribution by its moments, a characteristic value or its own parameters. */
bool read_stated_distribution(const node *entry, tr_distribution_family family, double shift,
                              study_input *input);
/* A distribution fitted to `data`; with a NULL family, the best one. bounds: the truncation. */
bool read_fitted_distribution(const node *entry, const tr_distribution_family *family, double shift,
                              const double *bounds, const study_input *earlier, study_input *input);
void input_data_release(input_data *data);

/* NULL after a fault. `earlier` may be NULL. */
input_field *read_field(const node *section, input_field *earlier);
void input_field_release(input_field *field);
/* Fills the points and their columns. */
bool read_field_points(const node *value, input_field *field);

/* formulas: for each input, the node of its formula, or NULL. */
void read_derived_inputs(const node *const *formulas, input_space *space);

/* Fills of_model and on_axis from `all`. */
void input_space_arrange(input_space *space);
/* Reads correlations and copulas. If `sound`, which says that every input has its distribution, it
 * then makes the joint distribution and the bases. */
void input_space_join(const node *root, bool sound, input_space *space);

static inline bool can_correlate(const study_input *input) {
    return input->axis_count > 0 && !input->field;
}
/* Refuses an input for which can_correlate is false. */
bool refuse_correlating(const node *where, const study_input *input);
/* The Gaussian copula's matrix, dimension x dimension, or NULL for none. `distributions`, by axis,
 * is NULL if some are faulty. */
double *read_correlations(const node *section, const input_space *space,
                          const tr_distribution *const *distributions);
/* Sets the entries that the file gives. matrix: space->count x space->count; error: not NULL. */
bool correlation_file_load(const char *path, const input_space *space, double *matrix,
                           GError **error);
/* Fills space->groups. `correlations` is the Gaussian copula's matrix, or NULL. If `sound`, it also
 * joins the inputs that `count` makes from one fit. */
void read_copulas(const node *root, bool sound, const double *correlations, input_space *space);

#endif
