/* A histogram as the rest of the library reads it: a rising list of cells. */
#ifndef TR_STATISTICS_HISTOGRAM_H
#define TR_STATISTICS_HISTOGRAM_H

#include <tailrank/statistics.h>

/* The sorted sample's values of rank `first` to `last`, which run from `low` to `high`. */
typedef struct {
    uint64_t first, last;
    double low, high;
} tr_cell;

/* Returns the number of cells, and writes them unless `cells` is NULL. */
size_t tr_histogram_cells(const tr_histogram *histogram, tr_cell *cells);

/* Takes a cell's values to be evenly spaced. */
static inline double tr_cell_value(const tr_cell *cell, uint64_t rank) {
    if (rank == cell->last) {
        return cell->high;
    }
    const double part = (double)(rank - cell->first) / (double)(cell->last - cell->first);
    return cell->low + part * (cell->high - cell->low);
}

#endif
