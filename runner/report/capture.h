/* Running a program for what it prints. */
#ifndef RUNNER_REPORT_CAPTURE_H
#define RUNNER_REPORT_CAPTURE_H

#include <glib.h>

/* Runs a shell command in a folder, with `argument` as its $1. Gives its standard output, or NULL
 * and a phrase in *complaint, which the caller frees. */
GString *capture_output(const char *folder, const char *command, const char *argument,
                        char **complaint);

#endif
