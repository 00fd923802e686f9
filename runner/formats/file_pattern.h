/* Patterns for files, as a shell has them: *, ? and [abc]. */
#ifndef RUNNER_FORMATS_FILE_PATTERN_H
#define RUNNER_FORMATS_FILE_PATTERN_H

#include "formats/document.h"

typedef struct {
    char *path; /* can be opened */
    char *name; /* the part of it below the pattern's last folder without a wildcard */
} file_match;

/* What matches, as file_match, by name; nothing, with a fault, if there is none. NULL if the text
 * is no pattern, or a file has that very name. Leaves out the file `except`, and results folders.
 */
GPtrArray *read_file_pattern(const node *source, const char *except);

#endif
