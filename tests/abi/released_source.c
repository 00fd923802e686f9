/* What abidiff cannot see of the released interface, since it leaves no trace in the library:
 * constants, macros and inline functions, and which header has each. */
#include <tailrank/adaptive.h>
_Static_assert(TR_GP_DEGREE == 4 && TR_GP_MAX_RIDGES == 4 && TR_ADAPTIVE_MIN_RUNS == 3, "adaptive");
_Static_assert(TR_GP_SPACE_COUNT == 3 && TR_FAMILY_COUNT == 11 && TR_MAX_PARAMETERS == 4, "counts");

#include <tailrank/design.h>
_Static_assert(TR_SOBOL_MAX_DIMENSION >= 2000, "design");

#include <tailrank/field.h>
_Static_assert(TR_FIELD_MAX_AXES == 3 && TR_FIELD_MAX_AXIS_NODES >= 2000 &&
                   TR_FIELD_MAX_NODES >= 4000000,
               "field");

#include <tailrank/reliability.h>
_Static_assert(TR_MIN_SUBSET_SAMPLES <= 10, "reliability");

#include <tailrank/lra.h>
_Static_assert(TR_MAX_DEGREE == 30 && TR_MIN_TRAINING_POINTS <= 3, "surrogate");

int main(void) {
    const tr_event event = {0, TR_Z_95, true};
    return tr_event_margin(&event, 2) < 0 && TR_VERSION[0] == '1' ? 0 : 1;
}
