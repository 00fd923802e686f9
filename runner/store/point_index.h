/* Finds points by their exact values, without holding them: a hash table of numbered entries. */
#ifndef RUNNER_STORE_POINT_INDEX_H
#define RUNNER_STORE_POINT_INDEX_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    uint64_t hash;
    uint64_t number; /* 0 in a free entry */
} point_entry;

/* Starts as zeros. */
typedef struct {
    point_entry *entries;
    size_t capacity, count;
} point_index;

/* Value i is point[i * stride]. */
uint64_t point_hash(const double *point, size_t width, size_t stride);

/* Makes room for `count` entries in all. */
void point_index_reserve(point_index *index, size_t count);
/* `number` is positive. */
void point_index_add(point_index *index, uint64_t hash, uint64_t number);
/* The next number that was added with this hash, or 0. *cursor starts at 0. */
uint64_t point_index_next(const point_index *index, uint64_t hash, size_t *cursor);
void point_index_clear(point_index *index);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(point_index, point_index_clear)

#endif
