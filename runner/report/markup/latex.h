/* Any letter, in a form that LaTeX compiles with no packages. */
#ifndef RUNNER_REPORT_MARKUP_LATEX_H
#define RUNNER_REPORT_MARKUP_LATEX_H

#include <glib.h>

void latex_append_letter(GString *text, gunichar letter);

#endif
