#include "field/nodes.h"

#include <math.h>

#include "core/error.h"
#include "core/memory.h"

/* Smaller correlations are 0, which spares the products from slow subnormal numbers. */
static const double LARGEST_EXPONENT = 70;

/* Squared distances within this ratio are equal, and the earlier point or node wins. Otherwise
 * rounding would decide the many ties of a grid. */
static const double TIE = 1 + 1e-7;

static double squared_distance(tr_place a, tr_place b) {
    return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y) + (a.z - b.z) * (a.z - b.z);
}

typedef struct {
    double squared_distance;
    size_t node;
} nearest_node;

/* Each node is the point farthest from those before it (Gonzalez, 1985), so a coarse part of a mesh
 * is covered as well as a fine one. */
tr_status tr_nodes_choose(size_t points, const tr_place *places, tr_nodes *nodes) {
    nearest_node *nearest = TR_NEW(nearest_node, points);
    if (!nearest) {
        return TR_FAIL_MEMORY();
    }
    size_t next = 0;
    double farthest = INFINITY;
    for (nodes->count = 0; nodes->count < TR_MAX_NODES && farthest > 0; nodes->count++) {
        const tr_place place = nodes->places[nodes->count] = places[next];
        nodes->root_weights[nodes->count] = 0;
        farthest = 0;
        for (size_t p = 0; p < points; p++) {
            const double distance = squared_distance(places[p], place);
            if (nodes->count == 0 || TIE * distance < nearest[p].squared_distance) {
                nearest[p] = (nearest_node){distance, nodes->count};
            }
            if (nearest[p].squared_distance > TIE * farthest) {
                farthest = nearest[p].squared_distance;
                next = p;
            }
        }
    }
    for (size_t p = 0; p < points; p++) {
        nodes->root_weights[nearest[p].node]++;
    }
    for (size_t node = 0; node < nodes->count; node++) {
        nodes->root_weights[node] = sqrt(nodes->root_weights[node] / (double)points);
    }
    free(nearest);
    return TR_OK;
}

void tr_nodes_correlate(const tr_nodes *nodes, tr_place place, double *correlations) {
    const bool is_matern = nodes->correlation == TR_FIELD_MATERN;
    for (size_t node = 0; node < nodes->count; node++) {
        const double square = squared_distance(place, nodes->places[node]);
        correlations[node] =
            nodes->correlation == TR_FIELD_GAUSSIAN ? square : sqrt((is_matern ? 3 : 1) * square);
    }
    for (size_t node = 0; node < nodes->count; node++) {
        const double exponent = correlations[node];
        correlations[node] =
            exponent > LARGEST_EXPONENT ? 0 : (is_matern ? 1 + exponent : 1) * exp(-exponent);
    }
}
