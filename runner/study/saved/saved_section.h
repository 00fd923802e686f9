/* The section of a saved file that holds each kind of surrogate. A reader records its faults in the
 * document, and is then NULL. */
#ifndef RUNNER_STUDY_SAVED_SAVED_SECTION_H
#define RUNNER_STUDY_SAVED_SAVED_SECTION_H

#include "formats/values.h"
#include "study/saved/saved.h"

/* Each appends `start`, and then a text in quotes or an exact number. */
void saved_append_text(GString *text, const char *start, const char *name);
void saved_append_number(GString *text, const char *start, double value);
/* Appends `start`, then the numbers as a list, then the end of the line. */
void saved_append_list(GString *text, const char *start, size_t count, const double *numbers);
/* True for a list of exactly `count` items. */
bool saved_check_list(const node *list, size_t count);

/* The model's inputs and their dependence as a study has them, so that the same code reads them. */
void saved_inputs_format(GString *text, const input_space *inputs);

void saved_lra_format(GString *text, const tr_lra *lra);
tr_lra *saved_lra_read(const node *section, const input_space *inputs);
void saved_pce_format(GString *text, const tr_pce *pce);
tr_pce *saved_pce_read(const node *section, const input_space *inputs);
void saved_gp_format(GString *text, const tr_gp *gp);
tr_gp *saved_gp_read(const node *section, const input_space *inputs);

#endif
