/* Text as people save it: with a byte-order mark, in UTF-16 or Windows-1252, with any line ends. */
#ifndef RUNNER_BASE_TEXT_H
#define RUNNER_BASE_TEXT_H

#include <glib.h>
#include <stdbool.h>

/* Whether bytes that start so are UTF-16 or UTF-32, with or without a byte-order mark. In all other
 * text, ASCII stands for itself. */
bool text_is_wide(const char *bytes, size_t length);

/* UTF-8 without a byte-order mark, with every line end as \n, and a zero byte after its *length
 * bytes. A byte that is not UTF-8 is read as Windows-1252. NULL if memory runs out. The caller
 * frees it with g_free. */
char *text_decode(const char *bytes, size_t *length);

/* Reads and decodes a file; "-" is standard input. Refuses one that is not text, or is larger than
 * `max_megabytes`. */
char *text_load(const char *path, size_t max_megabytes, size_t *length, GError **error);

/* What is left of a name without its case, spaces, hyphens and underscores. The caller frees it. */
char *text_fold(const char *name);

/* The candidate that `word` is most likely a misspelling of, or NULL. */
const char *text_suggest(const char *word, size_t count, const char *const *candidates);

/* Part of a message: the text on one line, cut short if it is long. The caller frees it. */
char *text_excerpt(const char *text);

#endif
