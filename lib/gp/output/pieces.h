/* An output that is made of smooth pieces. One surface through a jump or a kink rings around it,
 * misplaces it and stays sure, and it takes the first run of another failure mode for a local bump.
 *
 * Regimes are two surfaces, with a classifier of where each holds. Branches are surfaces of which
 * the output is the least or the greatest: each is exact at its own runs, and bounded at the rest.
 * A run's label is the number of its regime, 0 or 1, or of its branch. */
#ifndef TR_GP_OUTPUT_PIECES_H
#define TR_GP_OUTPUT_PIECES_H

#include "gp/output/surface.h"

enum {
    TR_BOUNDARY = 2 /* the classifier, among the surfaces of regimes */
};

/* All zero where there are none. */
typedef struct {
    tr_gp_joining joining;
    size_t count;
    tr_surface surfaces[TR_GP_MAX_PIECES];
    tr_gp_warp warp;   /* the scale of the forecasts */
    tr_steps rounding; /* of the output, which branches leave to their nuggets */
    double lead;       /* over the single surface at the last review, in log probability */
    double error;      /* as tr_gp_error gives it */
} tr_pieces;

void tr_pieces_clear(tr_pieces *pieces);

/* The pieces that hold runs: all but a classifier. */
static inline size_t tr_pieces_with_runs(const tr_pieces *pieces) {
    return pieces->joining == TR_GP_BY_BOUNDARY && pieces->count > TR_BOUNDARY ? TR_BOUNDARY
                                                                               : pieces->count;
}

/* Sorts the runs into the pieces, and updates these. Pieces that are left empty go. */
tr_status tr_pieces_update(tr_pieces *pieces, const tr_atlas *atlas, const tr_gp_runs *runs);

/* Updates the pieces, looks for better ones, and keeps the best if they make the runs more likely
 * than the single surface does, which is fitted to the same runs. */
tr_status tr_pieces_review(tr_pieces *pieces, const tr_atlas *atlas, const tr_gp_runs *runs,
                           const tr_surface *single);

/* The values of workspace that a forecast, labels or a score need; and that correlations need. */
size_t tr_pieces_forecast_size(const tr_pieces *pieces, size_t count);
size_t tr_pieces_correlation_size(const tr_pieces *pieces, size_t count);

/* For regimes and a level, the means pass through the level without a jump, and a mean's distance
 * from it in deviations gives the probability that the output is beyond it. Without a level, they
 * are those of the likelier regime, and the deviations allow for the other. */
void tr_pieces_forecast(const tr_pieces *pieces, const tr_query *query, double *workspace,
                        double *means, double *deviations);
void tr_pieces_correlate(const tr_pieces *pieces, const tr_query *query, const double *loadings,
                         double *workspace, double *correlations);
void tr_pieces_information(const tr_pieces *pieces, const tr_query *query, double *workspace,
                           double *shares);

/* Puts each run into the piece that predicts it best from the other runs. Returns the sum of the
 * squared errors of such predictions of the output. */
double tr_pieces_label(const tr_pieces *pieces, const tr_gp_runs *runs, double *workspace,
                       double *labels);
void tr_pieces_score(tr_pieces *pieces, const double *u, double y, double weight,
                     double *workspace);

/* Gives the pieces to `gp`, the surrogate of the single surface. */
tr_status tr_pieces_export(const tr_pieces *pieces, tr_gp *gp);

#endif
