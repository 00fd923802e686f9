#include "probability/joint/map_table.h"

#include <math.h>

#include "probability/distribution.h"

static const double PIECE_WIDTH = 1.0 / 3;
static const double FIRST_U = -4;
/* On the last two terms, as a distance in standard space. */
static const double TOLERANCE = 5e-12;

bool tr_map_table_pays(const tr_distribution *distribution) {
    const tr_distribution_family family = distribution->family;
    /* A series could miss a step or a kink near the end of its piece. */
    return tr_family_get(family) &&
           (family == TR_DISTRIBUTION_GAMMA || family == TR_DISTRIBUTION_BETA ||
            family == TR_DISTRIBUTION_STUDENT || distribution->draws != 1 ||
            isfinite(distribution->truncation.lower) || isfinite(distribution->truncation.upper));
}

static double node_angle(size_t node) {
    return M_PI * ((double)node + 0.5) / TR_TABLE_TERMS;
}

static bool fit_piece(const tr_distribution *distribution, size_t piece, double *coefficients) {
    const size_t last = TR_TABLE_TERMS - 1;
    double u[TR_TABLE_TERMS];
    double x[TR_TABLE_TERMS];
    for (size_t k = 0; k <= last; k++) {
        u[k] = FIRST_U + PIECE_WIDTH * ((double)piece + (1 + cos(node_angle(k))) / 2);
    }
    tr_distribution_to_physical(distribution, TR_TABLE_TERMS, u, x);
    for (size_t degree = 0; degree <= last; degree++) {
        double sum = 0;
        for (size_t k = 0; k <= last; k++) {
            sum += (x[k] - x[0]) * cos((double)degree * node_angle(k));
        }
        coefficients[degree] = degree == 0 ? x[0] + sum / TR_TABLE_TERMS : 2 * sum / TR_TABLE_TERMS;
    }
    const double least_slope = fmin(x[0] - x[1], x[last - 1] - x[last]) / (u[0] - u[1]);
    return fabs(coefficients[last]) + fabs(coefficients[last - 1]) < TOLERANCE * least_slope;
}

void tr_map_table_fill(const tr_distribution *distribution, tr_map_table *table) {
    for (size_t piece = 0; piece < TR_TABLE_PIECES; piece++) {
        table->fits[piece] = fit_piece(distribution, piece, table->coefficients[piece]);
    }
}

/* Clenshaw's (1955) recurrence, for t from -1 to 1. */
static double sum_series(const double *coefficients, double t) {
    double next = 0;
    double after = 0;
    for (size_t degree = TR_TABLE_TERMS - 1; degree > 0; degree--) {
        const double current = (coefficients[degree] - after) + 2 * t * next;
        after = next;
        next = current;
    }
    return coefficients[0] + (t * next - after);
}

bool tr_map_table_find(const tr_map_table *table, double u, double *x) {
    const double place = (u - FIRST_U) / PIECE_WIDTH;
    if (!(place >= 0 && place < TR_TABLE_PIECES && table->fits[(int)place])) {
        return false;
    }
    const int piece = (int)place;
    *x = sum_series(table->coefficients[piece], 2 * (place - piece) - 1);
    return true;
}

void tr_map_table_apply(const tr_map_table *table, const tr_distribution *distribution,
                        size_t count, const double *u, double *x) {
    for (size_t k = 0; k < count; k++) {
        if (!tr_map_table_find(table, u[k], &x[k])) {
            tr_distribution_to_physical(distribution, 1, &u[k], &x[k]);
        }
    }
}
