/* A distribution's map to physical space as piecewise Chebyshev series, for those whose exact map
 * takes iterations or many logarithms. The tails, and any piece that fits badly, stay exact. */
#ifndef TR_PROBABILITY_JOINT_MAP_TABLE_H
#define TR_PROBABILITY_JOINT_MAP_TABLE_H

#include <stdbool.h>
#include <tailrank/distribution.h>

enum {
    TR_TABLE_PIECES = 24,
    TR_TABLE_TERMS = 12
};

typedef struct {
    bool fits[TR_TABLE_PIECES];
    double coefficients[TR_TABLE_PIECES][TR_TABLE_TERMS];
} tr_map_table;

bool tr_map_table_pays(const tr_distribution *distribution);
void tr_map_table_fill(const tr_distribution *distribution, tr_map_table *table);
/* False, with x untouched, where the table does not serve. */
bool tr_map_table_find(const tr_map_table *table, double u, double *x);
/* As tr_distribution_to_physical, to within 1e-11 in u. */
void tr_map_table_apply(const tr_map_table *table, const tr_distribution *distribution,
                        size_t count, const double *u, double *x);

#endif
