/* Which of a field's points a picture shows, and where. Its size does not grow with their number.
 */
#ifndef RUNNER_REPORT_PLOTS_FIELD_VIEW_H
#define RUNNER_REPORT_PLOTS_FIELD_VIEW_H

#include "study/inputs/field.h"

#include <stdint.h>

#define NO_POINT SIZE_MAX

typedef struct {
    double at[FIELD_MAX_AXES]; /* along the view's axes */
    size_t point;              /* whose value it shows, or NO_POINT */
} field_spot;

typedef struct {
    size_t axis_count;           /* those along which the points differ; at least 1 */
    size_t axes[FIELD_MAX_AXES]; /* of the field */
    double low[FIELD_MAX_AXES], high[FIELD_MAX_AXES];
    /* Of field_spot. Along a line they are in order. In a plane they are a raster, row by row,
     * which is empty where no point is near. In space the farthest from the viewer come first. */
    GArray *spots;
} field_view;

field_view field_view_of(const input_field *field);
void field_view_clear(field_view *view);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(field_view, field_view_clear)

#endif
