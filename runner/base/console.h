/* Messages and progress, on standard error. For the main thread only. */
#ifndef RUNNER_BASE_CONSOLE_H
#define RUNNER_BASE_CONSOLE_H

#include <glib.h>
#include <tailrank/model.h>

void console_note(const char *format, ...) G_GNUC_PRINTF(1, 2);
/* Printed once, and kept for the report. */
void console_warn(const char *format, ...) G_GNUC_PRINTF(1, 2);
/* Every warning so far, as strings. */
const GPtrArray *console_warnings(void);

/* Names the work that progress refers to, until the next step. */
void console_step(const char *format, ...) G_GNUC_PRINTF(1, 2);
/* Shows how far the step is, and the time left: one line on a terminal, else a line now and then.
 * Cheap to call often. A smaller `done` or another `total` starts the clock again. */
void console_progress(double done, double total);
/* The same as a callback for the library, which also stops it on an interrupt. */
tr_progress console_progress_callback(void);
/* For work whose end is not known, so that its total grows. */
tr_progress console_search_callback(void);
/* Clears the status line. */
void console_step_end(void);

/* As "40 ms", "3 min 20 s" or "2 h 5 min". The caller frees it. */
char *console_duration(double seconds);

#endif
