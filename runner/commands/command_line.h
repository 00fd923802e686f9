/* The commands' names, options and help. */
#ifndef RUNNER_COMMANDS_COMMAND_LINE_H
#define RUNNER_COMMANDS_COMMAND_LINE_H

#include <glib.h>
#include <stdbool.h>

/* Checks the arguments, and does what they ask. */
bool command_line_execute(int argc, char **argv, GError **error);

#endif
