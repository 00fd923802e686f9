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
/* A few words after the step's name, such as the estimate so far, until the next step. Or NULL. */
void console_detail(const char *text);
/* The estimates so far, a line for each event, for `tailrank status`. */
void console_estimates(const char *text);
/* Clears the status line. */
void console_step_end(void);

typedef struct {
    const char *progress;  /* as the status line, or the step's name alone */
    const char *estimates; /* or NULL */
} console_state;

/* Hears of the state when the step or the estimates change, and of progress every second or so. */
void console_set_listener(void (*listener)(const console_state *state));

/* As "40 ms", "3 min 20 s" or "2 h 5 min". The caller frees it. */
char *console_duration(double seconds);

#endif
