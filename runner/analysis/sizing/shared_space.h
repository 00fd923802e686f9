/* The space in which one surrogate serves many designs.
 *
 * The solver knows nothing of distributions, so a run made for one design tells of all of them. The
 * axes are therefore the model's own random inputs, widened where the designs move them, and then
 * the constants that differ between the designs. They are coordinates only: each design brings its
 * own distributions, and a map to here. */
#ifndef RUNNER_ANALYSIS_SIZING_SHARED_SPACE_H
#define RUNNER_ANALYSIS_SIZING_SHARED_SPACE_H

#include "study/study.h"

#include <tailrank/learner.h>

typedef struct shared_space shared_space;

/* `designs`, of study_spec, span all that will be asked, and are borrowed. With `only_those`, as in
 * a sweep, the model is run at their constants and never between them. */
shared_space *shared_space_new(const GPtrArray *designs, bool only_those, GError **error);
void shared_space_free(shared_space *space);

/* Whether the model's inputs are the same in all designs, so that this is their own space. */
bool shared_space_is_plain(const shared_space *space);
size_t shared_space_dimension(const shared_space *space);
const tr_joint *shared_space_joint(const shared_space *space);

/* Between blocks of the space's u and the model's x. Not for a plain space. The first keeps to
 * the values that some design can give; the second gives NaN for a run that has no place here. */
void shared_space_to_model(const shared_space *space, size_t count, const double *u, double *x);
void shared_space_to_standard(const shared_space *space, size_t count, const double *x, double *u);

/* The values that a design usually has along an axis. False if all designs have the same. */
bool shared_space_extent(const shared_space *space, const study_spec *design, size_t axis,
                         double *low, double *high);
/* Gives a point, whose coordinates are `stride` apart, a design's medians where designs differ. */
void shared_space_move_to(const shared_space *space, const study_spec *design, size_t stride,
                          double *u);

/* One design, as a case of the learner. It borrows both. */
typedef struct {
    const shared_space *space;
    const study_spec *study;
} design_case;

/* The tr_case_map of a design_case. */
tr_status design_case_map(void *context, size_t count, const double *u, double *model_u);
/* Adds the case, which gets the number `index` and must stay in place, with the study's events or
 * only those that have a target. */
tr_status design_case_add(design_case *design, size_t index, bool targets_only,
                          tr_learner *learner);

#endif
