/* A marginal's map to physical space as piecewise Chebyshev series, for those whose exact map
 * takes iterations or many logarithms. The tails, and any piece that fits badly, stay exact. */
#ifndef TR_PROBABILITY_MAP_TABLE_H
#define TR_PROBABILITY_MAP_TABLE_H

#include <stdbool.h>
#include <tailrank/marginal.h>

enum {
    TR_TABLE_PIECES = 24,
    TR_TABLE_TERMS = 12
};

typedef struct {
    bool fits[TR_TABLE_PIECES];
    double coefficients[TR_TABLE_PIECES][TR_TABLE_TERMS];
} tr_map_table;

bool tr_map_table_pays(const tr_marginal *marginal);
void tr_map_table_fill(const tr_marginal *marginal, tr_map_table *table);
/* As tr_marginal_to_physical, to within 1e-11 in u. */
void tr_map_table_apply(const tr_map_table *table, const tr_marginal *marginal, size_t count,
                        const double *u, double *x);

#endif
