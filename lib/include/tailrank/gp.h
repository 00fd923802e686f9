/* What a Gaussian-process surrogate may have beyond the smooth function of tr_gp_parts, and work on
 * such surrogates that is quicker than through tr_gp_model. To store a surrogate, keep its parts
 * and all that the getters give; to restore it, create it and call the setters. */
#ifndef TAILRANK_GP_H
#define TAILRANK_GP_H

#include <tailrank/adaptive.h>
#include <tailrank/statistics.h>

/* Predictions are rounded to origin plus a multiple of `step`, or to so many significant digits. At
 * most one of the two is above 0. */
TR_API tr_status tr_gp_set_rounding(tr_gp *gp, double origin, double step, unsigned digits);
TR_API void tr_gp_get_rounding(const tr_gp *gp, double *origin, double *step, unsigned *digits);

/* Then they are kept within this range, whose ends may be infinite. An output that says pass or
 * fail is rounded and has a range. */
TR_API tr_status tr_gp_set_range(tr_gp *gp, double lowest, double highest);
TR_API void tr_gp_get_range(const tr_gp *gp, double *lowest, double *highest);

typedef enum {
    TR_GP_BY_BOUNDARY, /* of three pieces, the second where the third is above 0.5, or the first */
    TR_GP_LEAST,
    TR_GP_GREATEST
} tr_gp_joining;

enum {
    TR_GP_MAX_PIECES = 6
};

/* An output with a jump or with kinks is predicted from pieces, and its own parts are only a smooth
 * approximation. `gp` takes over the pieces, even if this fails. They have its inputs, and no
 * pieces of their own. */
TR_API tr_status tr_gp_set_pieces(tr_gp *gp, tr_gp_joining joining, size_t count,
                                  tr_gp *const *pieces);
/* Returns their number, which may be 0. pieces: room for TR_GP_MAX_PIECES; they belong to `gp`. */
TR_API size_t tr_gp_get_pieces(const tr_gp *gp, tr_gp_joining *joining, const tr_gp **pieces);

typedef enum {
    TR_TAKE_MIN,
    TR_TAKE_MAX,
    TR_TAKE_ABSMAX
} tr_take;

/* z is the extreme of a series, whose elements share all the parts but three. Each has a row of
 * `elements`, which is copied: its constant, its effects and its coefficients. */
TR_API tr_status tr_gp_set_series(tr_gp *gp, tr_take take, size_t length, const double *elements);
/* Returns the length, which is 0 where there is no series. The rows belong to `gp`. */
TR_API size_t tr_gp_get_series(const tr_gp *gp, tr_take *take, const double **elements);

/* What tr_sensitivity_sample_groups gives for the surrogate's model, at a cost that grows with the
 * inputs and not with their square. Where `ends` is NULL, each of the `groups` is one input. */
TR_API tr_status tr_gp_sensitivity(const tr_gp *gp, size_t groups, const size_t *ends,
                                   tr_stream stream, uint64_t samples, tr_progress progress,
                                   tr_sensitivity *sensitivity);

#endif
