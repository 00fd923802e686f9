#include "adaptive/runs.h"

#include "adaptive/growth.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

enum {
    FIRST_CAPACITY = 64
};

/* Points this near are one point: a stored run may have been rounded, or mapped there and back. */
static const double SAME_POINT = 1e-4;

tr_status tr_runs_create(size_t inputs, size_t outputs, const tr_joint *joint, tr_runs *runs) {
    *runs = (tr_runs){.inputs = inputs, .outputs = outputs, .series = TR_NEW(tr_series, outputs)};
    for (size_t i = 0; joint != NULL && i < inputs; i++) {
        if (tr_distribution_is_discrete(tr_joint_distribution(joint, i))) {
            runs->discrete = joint;
        }
    }
    return runs->series == NULL ? TR_FAIL_MEMORY() : TR_OK;
}

void tr_runs_snap(const tr_runs *runs, size_t count, double *u) {
    if (runs->discrete != NULL) {
        tr_joint_to_physical(runs->discrete, runs->inputs, count, u, u);
        tr_joint_to_standard(runs->discrete, runs->inputs, count, u, u);
    }
}

void tr_runs_clear(tr_runs *runs) {
    for (size_t output = 0; runs->series != NULL && output < runs->outputs; output++) {
        free(runs->series[output].values);
    }
    free(runs->series);
    free(runs->records);
    free(runs->each);
}

static bool grow_block(double **block, size_t used, size_t capacity, size_t width) {
    double *larger = tr_reallocate(*block, used, capacity, width * sizeof *larger);
    *block = larger == NULL ? *block : larger;
    return larger != NULL;
}

static tr_status make_room(tr_runs *runs) {
    const size_t capacity = tr_larger(FIRST_CAPACITY, 2 * runs->capacity);
    tr_run *each = tr_reallocate(runs->each, runs->count, capacity, sizeof *each);
    runs->each = each == NULL ? runs->each : each;
    bool grown = each != NULL && grow_block(&runs->records, runs->count, capacity,
                                            runs->inputs + 2 * runs->outputs);
    for (size_t output = 0; output < runs->outputs && grown; output++) {
        tr_series *series = &runs->series[output];
        grown = series->values == NULL ||
                grow_block(&series->values, runs->count, capacity, series->length);
    }
    runs->capacity = grown ? capacity : runs->capacity;
    return grown ? TR_OK : TR_FAIL_MEMORY();
}

static bool are_finite(size_t count, const double *values) {
    for (size_t k = 0; k < count; k++) {
        if (!isfinite(values[k])) {
            return false;
        }
    }
    return true;
}

tr_status tr_runs_add(tr_runs *runs, const double *u, const double *y, tr_run_outcome outcome) {
    if (!are_finite(runs->inputs, u)) {
        return TR_FAIL(TR_INVALID, "run %zu has an input that is not finite", runs->count);
    }
    const tr_status status = runs->count == runs->capacity ? make_room(runs) : TR_OK;
    if (status != TR_OK) {
        return status;
    }
    if (outcome == TR_RUN_RESULT && !are_finite(runs->outputs, y)) {
        outcome = TR_RUN_NO_RESULT;
    }
    const size_t run = runs->count++;
    runs->each[run] = (tr_run){.outcome = outcome};
    runs->results += outcome == TR_RUN_RESULT;
    runs->collapsed += outcome == TR_RUN_COLLAPSED;
    memcpy(tr_runs_point(runs, run), u, runs->inputs * sizeof *u);
    tr_runs_snap(runs, 1, tr_runs_point(runs, run));
    for (size_t output = 0; output < runs->outputs; output++) {
        tr_runs_outputs(runs, run)[output] = outcome == TR_RUN_RESULT ? y[output] : (double)NAN;
        tr_runs_prediction(runs, run)[output] = NAN;
    }
    return TR_OK;
}

tr_status tr_runs_add_series(tr_runs *runs, size_t output, tr_take take, size_t length,
                             const double *values) {
    tr_series *series = &runs->series[output];
    const size_t run = runs->count - 1;
    if (runs->each[run].outcome != TR_RUN_RESULT || series->irregular) {
        return TR_OK;
    }
    if (series->values == NULL && length > 0) {
        series->values = TR_NEW_BLOCK(runs->capacity, length);
        if (series->values == NULL) {
            return TR_FAIL_MEMORY();
        }
        series->length = length;
        series->take = take;
    }
    series->irregular = length == 0 || length != series->length || take != series->take ||
                        !are_finite(length, values);
    if (!series->irregular) {
        memcpy(series->values + run * length, values, length * sizeof *values);
        series->given += series->last != runs->count;
        series->last = runs->count;
    }
    return TR_OK;
}

size_t tr_runs_series_length(const tr_runs *runs, size_t output) {
    const tr_series *series = &runs->series[output];
    return series->irregular || series->given < runs->results ? 0 : series->length;
}

double tr_squared_distance(size_t inputs, const double *u, size_t stride, const double *other) {
    double sum = 0;
    for (size_t i = 0; i < inputs; i++) {
        sum += (other[i] - u[i * stride]) * (other[i] - u[i * stride]);
    }
    return sum;
}

double tr_runs_radius(const tr_runs *runs, size_t run) {
    return cblas_dnrm2((int)runs->inputs, tr_runs_point(runs, run), 1);
}

bool tr_is_same_point(size_t inputs, const double *u, size_t stride, const double *other) {
    return fabs(*u - *other) < SAME_POINT &&
           tr_squared_distance(inputs, u, stride, other) < SAME_POINT * SAME_POINT;
}
