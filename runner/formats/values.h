/* Typed values from a document's nodes: lenient in spelling, strict in meaning.
 *
 * Each reader takes NULL for a key that was left out. It is then false and leaves the default in
 * place, as it does after recording a fault. Where the document has a scope, a formula may stand
 * for any number. */
#ifndef RUNNER_FORMATS_VALUES_H
#define RUNNER_FORMATS_VALUES_H

#include "formats/document.h"

#include <stdint.h>

/* A list of words, ending with NULL. */
#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* Checks a mapping's keys, and gives each its proper spelling for node_get. A misspelt key is
 * refused, but then stands for the one suggested, so that no further faults follow from it. True if
 * the node is a mapping or empty. */
bool read_keys(const node *mapping, const char *const *keys);
/* NULL if the node is no mapping or lacks the key. */
const node *node_get(const node *mapping, const char *key);
/* The same, with a fault where a mapping lacks the key. */
const node *node_require(const node *mapping, const char *key);

/* How many items there are, where one value may stand for a list of one. 0 past the limit. */
size_t read_items(const node *list, size_t limit);
const node *node_item(const node *list, size_t index);

/* The caller frees the text. NULL if there is none. */
char *read_text(const node *value);
/* The same for a description, which may be left empty. */
char *read_remark(const node *value);
/* The same for the name of a variable, limit state or study. */
char *read_name(const node *value);
/* The same for a file that must exist, as a path that can be opened. */
char *read_path(const node *value, bool may_be_folder);

bool read_flag(const node *value, bool *flag);
bool read_choice(const node *value, const char *const *words, int *choice);
bool read_number(const node *value, double *number); /* finite */
bool read_bound(const node *value, double *number);  /* may be infinite */
bool read_positive(const node *value, double *number);
bool read_fraction(const node *value, double *number); /* above 0 and below 1 */
bool read_count(const node *value, uint64_t least, uint64_t most, uint64_t *count);
bool read_size(const node *value, size_t least, size_t most, size_t *size);
/* A list of exactly `count` finite numbers. */
bool read_number_list(const node *list, size_t count, double *numbers);

/* Refuses a scalar as an unknown `what`, with a suggestion or else the choices. Returns the
 * suggestion, or NULL. */
const char *refuse_unknown(const node *word, const char *what, size_t count,
                           const char *const *known);

#endif
