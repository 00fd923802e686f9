/* Cells of the CSV files that the program writes. */
#ifndef RUNNER_BASE_CSV_WRITE_H
#define RUNNER_BASE_CSV_WRITE_H

#include <glib.h>

/* Quoted where need be. Text that a spreadsheet would run as a formula gets a leading apostrophe.
 */
void csv_append_text(GString *line, const char *text);
/* Exact; empty unless finite. */
void csv_append_number(GString *line, double value);

#endif
