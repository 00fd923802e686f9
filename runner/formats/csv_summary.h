/* Tells the rows that a spreadsheet adds under a table, such as Total and Mean, by their labels.
 */
#ifndef RUNNER_FORMATS_CSV_SUMMARY_H
#define RUNNER_FORMATS_CSV_SUMMARY_H

#include "formats/csv_record.h"

/* Whether the cell says Total, Sum or the like. */
bool is_total_label(csv_cell cell);

typedef struct summary_labels summary_labels;

summary_labels *summary_labels_new(void);
void summary_labels_free(summary_labels *labels);

/* Whether the cell at a position is such a label. `rows` is where the file's rows start. */
bool summary_labels_find(summary_labels *labels, csv_cursor rows, size_t position, csv_cell cell);

#endif
