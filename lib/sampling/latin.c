/* Nested Latin hypercubes: McKay, Beckman and Conover (1979), extended as by Sallaberry, Helton and
 * Hora (2008). Each size puts its new points in strata that the earlier points left empty. That
 * fills every stratum when the size is a multiple of a size that did. Otherwise some earlier points
 * may share a stratum, and as many strata, drawn at random, stay empty. */
#include "core/error.h"
#include "core/memory.h"
#include "sampling/cube.h"

#include <stdbool.h>
#include <string.h>

/* Of a stratum's width. It keeps rounding from moving a point to the next stratum, or to 0 or 1. */
static const double EDGE_MARGIN = 0x1p-20;

typedef struct {
    bool *taken;
    size_t *empty;
    double *draws; /* two rows: which stratum, and where in it */
} workspace;

static void extend_row(tr_stream stream, size_t old_size, size_t size, const workspace *room,
                       double *row) {
    memset(room->taken, 0, size * sizeof *room->taken);
    for (size_t k = 0; k < old_size; k++) {
        room->taken[(size_t)(row[k] * (double)size)] = true;
    }
    size_t empty_count = 0;
    for (size_t stratum = 0; stratum < size; stratum++) {
        if (!room->taken[stratum]) {
            room->empty[empty_count++] = stratum;
        }
    }
    const size_t added = size - old_size;
    tr_random_uniform(stream, 2, old_size, added, room->draws);
    for (size_t k = 0; k < added; k++) {
        const size_t pick = (size_t)(room->draws[k] * (double)empty_count);
        const double offset = EDGE_MARGIN + (1 - 2 * EDGE_MARGIN) * room->draws[added + k];
        row[old_size + k] = ((double)room->empty[pick] + offset) / (double)size;
        room->empty[pick] = room->empty[--empty_count];
    }
}

tr_status tr_cube_latin(tr_stream stream, size_t dimension, size_t size_count, const size_t *sizes,
                        double *p) {
    const size_t count = sizes[size_count - 1];
    const workspace room = {TR_NEW(bool, count), TR_NEW(size_t, count), TR_NEW_BLOCK(2, count)};
    const tr_status status = room.taken && room.empty && room.draws ? TR_OK : TR_FAIL_MEMORY();
    for (size_t i = 0; i < dimension && status == TR_OK; i++) {
        for (size_t s = 0; s < size_count; s++) {
            extend_row(tr_stream_branch(stream, i), s > 0 ? sizes[s - 1] : 0, sizes[s], &room,
                       p + i * count);
        }
    }
    free(room.taken);
    free(room.empty);
    free(room.draws);
    return status;
}
