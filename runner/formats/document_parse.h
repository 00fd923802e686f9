/* Builds a document's tree from libyaml's events. Private to document.c. */
#ifndef RUNNER_FORMATS_DOCUMENT_PARSE_H
#define RUNNER_FORMATS_DOCUMENT_PARSE_H

#include "formats/document.h"

#include <yaml.h>

/* Zeroed memory that lasts as long as the document; NULL if there is none. */
void *document_allocate(document *file, size_t bytes);
void document_fault(document *file, int line, const char *format, ...) G_GNUC_PRINTF(3, 4);
void document_report_syntax(document *file, const char *source, const yaml_parser_t *parser);

/* NULL after a fault that ends the reading. */
node *document_parse(document *file, const char *text, size_t length, size_t max_values);

#endif
