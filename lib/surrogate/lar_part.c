/* LAR on a part of a design that is too large for a basis. */
#include "core/error.h"
#include "core/memory.h"
#include "surrogate/lar.h"

#include <math.h>
#include <tailrank/random.h>

/* The error of n points scatters by some sqrt(2 / n). Without this margin over that, a large basis
 * on few noisy runs can win by luck against the right basis on all of them. */
static const double ERROR_SCATTER = 6;

/* Selection sampling: Knuth, The art of computer programming, 3.4.2, algorithm S. Files of runs are
 * often sorted, so their first rows would not do. values: (dimension + 1) x points. */
static tr_training_set choose_points(const tr_training_set *data, size_t points, double *chances,
                                     double *values) {
    tr_random_uniform(tr_stream_from_seed(0), 1, 0, data->count, chances);
    double *y = values + data->dimension * points;
    for (size_t k = 0, taken = 0; taken < points; k++) {
        if (chances[k] * (double)(data->count - k) <= (double)(points - taken)) {
            for (size_t i = 0; i < data->dimension; i++) {
                values[i * points + taken] = data->u[i * data->count + k];
            }
            y[taken++] = data->y[k];
        }
    }
    return (tr_training_set){data->dimension, points, data->bases, values, y};
}

tr_status tr_lar_fit_part(const tr_regression *regression, size_t points, tr_candidates candidates,
                          tr_progress progress, tr_lar_result *result) {
    *result = (tr_lar_result){.score = HUGE_VAL};
    double *chances = TR_NEW(double, regression->data->count);
    double *values = TR_NEW_BLOCK(regression->data->dimension + 1, points);
    tr_training_set data = {0};
    tr_regression part = {0};
    tr_status status = chances == NULL || values == NULL ? (tr_status)TR_FAIL_MEMORY() : TR_OK;
    if (status == TR_OK) {
        data = choose_points(regression->data, points, chances, values);
        status = tr_regression_init(&part, &data);
    }
    if (status == TR_OK && part.y_variance > 0) {
        if (regression->transform != TR_TRANSFORM_NONE) {
            tr_regression_take_logarithm(&part, 0);
        }
        status = tr_lar_fit(&part, candidates, progress, result);
        result->score *= 1 + ERROR_SCATTER / sqrt((double)points);
    }
    tr_regression_clear(&part);
    free(chances);
    free(values);
    return status;
}
