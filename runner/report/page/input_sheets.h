/* The parts of the table of inputs that `check` prints too. */
#ifndef RUNNER_REPORT_PAGE_INPUT_SHEETS_H
#define RUNNER_REPORT_PAGE_INPUT_SHEETS_H

#include "analysis/results/results.h"
#include "report/markup/sheet.h"
#include "report/tables/records.h"

/* Bounds and quantiles. `sketch`, unless NULL, gives a last column of text, which is then freed. */
void input_range_sheet(const input_space *inputs, char *(*sketch)(const study_input *input),
                       GPtrArray *sheets);
/* The families that were fitted to an input's data. */
void input_candidate_sheet(const study_input *input, GPtrArray *sheets);
void input_field_sheet(const input_space *inputs, GPtrArray *sheets);
void input_copula_sheet(const input_space *inputs, GPtrArray *sheets);

/* inputs.csv. */
records *input_table_records(const study_results *results);

#endif
