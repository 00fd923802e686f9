#include "model/batch_size.h"

#include "study/outputs/derived.h"

static const double AIMED_SECONDS = 2;
static const double AIMED_STARTS = 10;
static const double SHARE_OF_TIMEOUT = 0.25;
static const double MOST_VALUES = 2e6; /* in one call, to bound memory and the files' size */

size_t batch_size_next(const batch_size *size, const study_spec *study) {
    const study_model *model = &study->model;
    if (model->kind != MODEL_BATCH) {
        return 1;
    }
    const double chosen = model->batch_size ? (double)model->batch_size
                          : model->on_slurm ? (double)model->runs_per_task
                                            : size->points;
    const double most =
        MOST_VALUES / (double)(study->inputs.model_count + outputs_row_length(study));
    return (size_t)CLAMP(chosen, 1, most);
}

void batch_size_update(batch_size *size, const study_spec *study, size_t count, double seconds) {
    const double points = (double)count;
    if (size->seconds_for_one == 0 || count == 1) {
        size->seconds_for_one = seconds / points;
    }
    const double each = count > 1 ? (seconds - size->seconds_for_one) / (points - 1) : seconds;
    double aim = MAX(AIMED_SECONDS, AIMED_STARTS * (size->seconds_for_one - MAX(each, 0)));
    if (study->model.timeout > 0) {
        aim = MIN(aim, SHARE_OF_TIMEOUT * study->model.timeout);
    }
    const double fitting = points * aim / seconds;
    if (size->points == 0) {
        size->points = MAX(fitting, 2); /* a second size tells the start from the work */
    } else {
        size->points = seconds < aim ? MAX(size->points, fitting) : fitting;
    }
}
