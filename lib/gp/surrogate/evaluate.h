/* The steps of a surrogate's prediction on a strip of points. */
#ifndef TR_GP_SURROGATE_EVALUATE_H
#define TR_GP_SURROGATE_EVALUATE_H

#include "gp/kriging/covariance.h"
#include "gp/surrogate/gp.h"

/* What a prediction needs of the points. Both arrays are linear in the points' features. */
typedef struct {
    double *products; /* rows x TR_STRIP: the inner products with the surrogate's points */
    double *sums;     /* functions x TR_STRIP: the constants and the polynomials */
} tr_gp_strip;

/* The values in the two arrays, which lie one after the other. */
size_t tr_gp_strip_size(const tr_gp *gp);
tr_gp_strip tr_gp_strip_place(const tr_gp *gp, double *storage);
void tr_gp_strip_fill(const tr_gp *gp, const tr_strip *points, tr_gp_strip strip);

/* The outputs y at the first `count` points, pieces aside. norms: TR_STRIP; workspace: rows x
 * TR_STRIP.
 */
void tr_gp_strip_predict(const tr_gp *gp, tr_gp_strip strip, const double *norms, double *workspace,
                         size_t count, double *y);

/* Calls `predict` for `size` outputs y of the surrogate, or of each of its pieces, and then
 * joins those. */
typedef tr_status (*tr_gp_predictor)(const tr_gp *gp, const void *points, double *y);
tr_status tr_gp_predict_pieces(const tr_gp *gp, tr_gp_predictor predict, const void *points,
                               size_t size, double *y);

#endif
