/* The files under templates/, which the build puts into the program. */
#ifndef RUNNER_BASE_EMBEDDED_H
#define RUNNER_BASE_EMBEDDED_H

#include <stdbool.h>

typedef struct {
    const char *path; /* below templates/ */
    const char *text;
    bool executable;
} embedded_file;

/* Sorted by path, and ended by an entry whose path is NULL. */
extern const embedded_file embedded_files[];

/* The text of a file that must be there. */
const char *embedded_text(const char *path);

#endif
