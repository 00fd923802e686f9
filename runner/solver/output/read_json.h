/* An output found by `json`. */
#ifndef RUNNER_SOLVER_OUTPUT_READ_JSON_H
#define RUNNER_SOLVER_OUTPUT_READ_JSON_H

#include "solver/output/selection.h"

#include <stdio.h>

enum {
    MAX_JSON_MEGABYTES = 20 /* a document is held whole, in up to 80 times its size */
};

/* The documents of a file: one, or several as in JSON Lines, perhaps with a log between them. */
typedef struct json_file json_file;

json_file *json_file_read(FILE *file, GError **error);
void json_file_free(json_file *documents);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(json_file, json_file_free)

/* Adds what the output's pointer finds in each document. */
bool read_json(const json_file *documents, selection *found, GError **error);

#endif
