/* FORM and SORM, behind the handles. */
#ifndef TR_RELIABILITY_APPROXIMATIONS_H
#define TR_RELIABILITY_APPROXIMATIONS_H

#include <tailrank/reliability.h>

/* start: model.inputs, or NULL for the origin. `point` is NaN where there is none. */
tr_status tr_find_design_point(const tr_model *model, const tr_event *event, const double *start,
                               const tr_form_options *options, tr_design_point *point,
                               tr_estimate *estimate);

tr_status tr_correct_for_curvature(const tr_model *model, const tr_event *event,
                                   const tr_design_point *point, const tr_form_options *options,
                                   tr_estimate *breitung, tr_estimate *hohenbichler);

#endif
