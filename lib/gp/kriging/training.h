/* Chooses a regression's space, warp and hyperparameters: those of the highest posterior density.
 */
#ifndef TR_GP_KRIGING_TRAINING_H
#define TR_GP_KRIGING_TRAINING_H

#include "gp/coordinates.h"
#include "gp/kriging/warp.h"

typedef struct {
    const tr_coordinates *coordinates; /* NULL before the first training */
    tr_gp_warp warp; /* with several columns, a width above 0 stands for their logarithms */
    size_t ridges;
    double *parameters; /* those of prior.h, with room for all ridges; the caller owns them */
    double cost;        /* the negative log posterior */
} tr_hypothesis;

/* Improves the hypothesis from where it stands. With `review`, which the first training needs,
 * fresh starts in every space compete with it, and the winner may gain ridges. The observations
 * come from tr_observations_select. */
tr_status tr_train(const tr_atlas *atlas, const tr_observations *observations, bool review,
                   tr_hypothesis *hypothesis);

#endif
