#include "analysis/adaptive/kept_run.h"

#include "study/outputs/derived.h"

static double *copy_numbers(const double *numbers, size_t count) {
    return numbers ? g_memdup2(numbers, count * sizeof *numbers) : NULL;
}

kept_run *kept_run_new(const study_spec *study, const known_run *run) {
    kept_run *kept = g_new(kept_run, 1);
    *kept = (kept_run){.x = copy_numbers(run->x, study->inputs.model_count),
                       .y = copy_numbers(run->y, study->output_count),
                       .series_count = run->series ? outputs_measured(study) : 0};
    kept->series = g_new(output_series, kept->series_count);
    for (size_t i = 0; i < kept->series_count; i++) {
        const output_series *series = &run->series[i];
        kept->series[i] =
            (output_series){series->length, copy_numbers(series->values, series->length),
                            copy_numbers(series->along, series->length)};
    }
    kept->run = (known_run){.outcome = run->outcome,
                            .x = kept->x,
                            .y = kept->y,
                            .series = kept->series,
                            .position = run->position};
    return kept;
}

void kept_run_free(void *kept) {
    kept_run *copy = kept;
    if (!copy) {
        return;
    }
    for (size_t i = 0; i < copy->series_count; i++) {
        g_free(copy->series[i].values);
        g_free(copy->series[i].along);
    }
    g_free(copy->series);
    g_free(copy->x);
    g_free(copy->y);
    g_free(copy);
}

static tr_take extreme_of(take_rule take) {
    return take == TAKE_MIN ? TR_TAKE_MIN : take == TAKE_MAX ? TR_TAKE_MAX : TR_TAKE_ABSMAX;
}

tr_status learner_add_known_run(tr_learner *learner, const study_spec *study, const double *u,
                                const known_run *run) {
    static const tr_run_outcome OUTCOMES[] = {[OUTCOME_RESULT] = TR_RUN_RESULT,
                                              [OUTCOME_NONE] = TR_RUN_NO_RESULT,
                                              [OUTCOME_COLLAPSED] = TR_RUN_COLLAPSED};
    tr_status status = tr_learner_add_run(learner, u, run->y, OUTCOMES[run->outcome]);
    const size_t count =
        run->series && run->outcome == OUTCOME_RESULT ? outputs_measured(study) : 0;
    for (size_t output = 0; output < count && status == TR_OK; output++) {
        const output_series *series = &run->series[output];
        if (series->length > 0) {
            status = tr_learner_add_series(learner, output, extreme_of(study->outputs[output].take),
                                           series->length, series->values);
        }
    }
    return status;
}
