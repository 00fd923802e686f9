/* Carries the outputs' errors through a limit-state function, by moving the outputs. */
#ifndef TR_ADAPTIVE_LIMIT_STATE_H
#define TR_ADAPTIVE_LIMIT_STATE_H

#include "adaptive/emulator.h"

/* Many outputs are moved all at once, each in the direction that raises the function, so that the
 * cost does not grow as their square. This finds the directions, as 1 or -1 in quantity->slopes. */
tr_status tr_limit_state_find_slopes(const tr_quantity *quantity, tr_emulator_scratch *scratch);

/* Sets each forecast's centre, rise and fall. */
tr_status tr_limit_state_forecast(const tr_quantity *quantity, const tr_points *points,
                                  tr_emulator_scratch *scratch, tr_forecast *forecasts);

/* As tr_quantity_loadings. */
tr_status tr_limit_state_loadings(const tr_quantity *quantity, const tr_points *points,
                                  tr_emulator_scratch *scratch, double *loadings);

/* The function's values (count) where the outputs are y (outputs x count). */
tr_status tr_limit_state_values(const tr_quantity *quantity, size_t count, const double *u,
                                const double *y, tr_emulator_scratch *scratch, double *values);

#endif
