/* A model's command, read as the shell will read it: where its words are, and how each is quoted.
 */
#ifndef RUNNER_SOLVER_SHELL_H
#define RUNNER_SOLVER_SHELL_H

#include "study/study.h"

/* Holds the study's folder while a command runs. A path that the shell expands stays text. */
#define STUDY_VARIABLE "TAILRANK_STUDY"

typedef struct {
    char *script;        /* {{study}} is replaced, and programs are found; other markers remain */
    GPtrArray *programs; /* paths of the programs, scripts and decks that the command names */
    GPtrArray *others;   /* paths of other files that it names; the model may be writing those */
    GPtrArray *strays;   /* words that name a file beside the study, but not in a run's folder */
} shell_command;

shell_command *shell_command_read(const study_spec *study, GError **error);
void shell_command_free(shell_command *command);

/* The environment of a command, in which numbers have a decimal point. The caller frees it. */
char **shell_environment(const study_spec *study);

#endif
