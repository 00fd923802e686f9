/* Templates with {{fields}}. */
#ifndef RUNNER_REPORT_MARKUP_FILL_H
#define RUNNER_REPORT_MARKUP_FILL_H

#include <glib.h>

/* A file below templates/, filled in. fields: a name, its text, and so on up to a NULL. What is
 * filled in is never searched for further fields. */
GString *fill_template(const char *path, const char *const *fields);

#endif
