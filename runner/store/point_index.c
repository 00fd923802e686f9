#include "store/point_index.h"

#include <string.h>

static const uint64_t GOLDEN_RATIO = UINT64_C(0x9E3779B97F4A7C15);

static uint64_t mix(uint64_t bits) {
    bits = (bits ^ bits >> 32) * GOLDEN_RATIO;
    return bits ^ bits >> 29;
}

uint64_t point_hash(const double *point, size_t width, size_t stride) {
    uint64_t hash = 0;
    for (size_t i = 0; i < width; i++) {
        uint64_t bits;
        memcpy(&bits, &point[i * stride], sizeof bits);
        hash = mix(hash + bits);
    }
    return mix(hash);
}

/* Linear probing, in a table that is at most half full. */
static void place(point_index *index, point_entry entry) {
    size_t at = entry.hash;
    while (index->entries[at & (index->capacity - 1)].number) {
        at++;
    }
    index->entries[at & (index->capacity - 1)] = entry;
}

void point_index_reserve(point_index *index, size_t count) {
    if (2 * count <= index->capacity) {
        return;
    }
    g_auto(point_index) old = *index;
    index->capacity = (size_t)1 << g_bit_storage(2 * count);
    index->entries = g_new0(point_entry, index->capacity);
    for (size_t i = 0; i < old.capacity; i++) {
        if (old.entries[i].number) {
            place(index, old.entries[i]);
        }
    }
}

void point_index_add(point_index *index, uint64_t hash, uint64_t number) {
    point_index_reserve(index, ++index->count);
    place(index, (point_entry){hash, number});
}

uint64_t point_index_next(const point_index *index, uint64_t hash, size_t *cursor) {
    while (index->count > 0) {
        const point_entry *entry = &index->entries[(hash + (*cursor)++) & (index->capacity - 1)];
        if (!entry->number || entry->hash == hash) {
            return entry->number;
        }
    }
    return 0;
}

void point_index_clear(point_index *index) {
    g_free(index->entries);
}
