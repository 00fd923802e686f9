/* The nodes on which a field is expanded: some of its points, each standing for those nearest. */
#ifndef TR_FIELD_NODES_H
#define TR_FIELD_NODES_H

#include <tailrank/field_expansion.h>

enum {
    /* Three for each term. The eigenvectors take time as the cube of this, about a second. */
    TR_MAX_NODES = 3 * TR_EXPANSION_MAX_TERMS
};

/* In units of the correlation lengths. */
typedef struct {
    double x, y, z;
} tr_place;

typedef struct {
    tr_field_correlation correlation;
    size_t count;
    tr_place places[TR_MAX_NODES];
    double root_weights[TR_MAX_NODES]; /* the weights are shares of the points */
} tr_nodes;

tr_status tr_nodes_choose(size_t points, const tr_place *places, tr_nodes *nodes);
/* With each node. */
void tr_nodes_correlate(const tr_nodes *nodes, tr_place place, double *correlations);

/* Each term's variable is a weighted sum of the field at the nodes. */
typedef struct {
    size_t terms;
    double *weights;                       /* a row for each term; the caller frees it */
    double shares[TR_EXPANSION_MAX_TERMS]; /* of the variance at the nodes */
} tr_node_basis;

/* The largest terms, up to `max_terms`, and none that is mere rounding. */
tr_status tr_nodes_decompose(const tr_nodes *nodes, size_t max_terms, tr_node_basis *basis);

#endif
