/* From design.file to the runs that the surrogates are fitted to. */
#include "base/console.h"
#include "base/fault.h"
#include "study/design/coverage.h"
#include "study/design/repeats.h"
#include "study/design/unfit_rows.h"
#include "study/outputs/derived.h"
#include "study/sections.h"

#include <math.h>
#include <string.h>

/* Clears `dropped` for the next use. */
static void drop(study_design *design, point_table *runs, bool *dropped) {
    const size_t before = runs->count;
    point_table_drop(runs, dropped);
    memset(dropped, 0, before * sizeof *dropped);
    design->dropped_rows += before - runs->count;
}

static bool check_fields(const study_spec *study, const point_table *runs, GError **error) {
    static const double most_misfit = 0.02; /* standard deviations: room for rounded values */
    const size_t k = point_table_find_rough_field(&study->inputs, runs, most_misfit);
    return k == runs->count ||
           FAULT(error, FAULT_INPUT,
                 "%s:%d: the study's field cannot take these values, so the run was made with "
                 "another; `tailrank sample` gives values that it can take",
                 study->design.file, runs->lines[k]);
}

static bool drop_unfit_rows(study_spec *study, point_table *runs, GError **error) {
    study_design *design = &study->design;
    g_autofree bool *dropped = g_new0(bool, runs->count);
    find_summary_rows(study, runs, dropped);
    drop(design, runs, dropped);
    if (!point_table_to_standard(design->file, &study->inputs, runs, design->u, error) ||
        !check_fields(study, runs, error)) {
        return false;
    }
    design->blind_spot = merge_repeated_runs(study, runs, design->u, dropped);
    if (design->blind_spot) {
        console_warn("%s: %s. Make its cause an input.", design->file, design->blind_spot);
    }
    drop(design, runs, dropped);
    if ((study->builds_lra || study->builds_pce) &&
        !find_runs_on_bounds(study, runs, dropped, error)) {
        return false;
    }
    drop(design, runs, dropped);
    input_space_model_to_standard(&study->inputs, runs->count, runs->x, design->u);
    return true;
}

static bool take_outputs(study_spec *study, const point_table *runs, GError **error) {
    study_design *design = &study->design;
    const size_t rows = runs->count;
    const size_t measured = outputs_measured(study);
    memcpy(design->y, runs->x + study->inputs.model_count * rows, measured * rows * sizeof(double));
    outputs_derive(study, rows, runs->x, design->y);
    design->collapsed = g_memdup2(runs->collapsed, rows * sizeof(bool));
    for (size_t k = 0; k < rows; k++) {
        size_t bad = 0;
        while (bad < study->output_count && !isnan(design->y[bad * rows + k])) {
            bad++;
        }
        const bool has_result = bad == study->output_count;
        if (!has_result && !design->collapsed[k] && !study->model.skip_failures) {
            return FAULT(error, FAULT_INPUT,
                         "%s:%d: the %s %s has no number; if the run gave no result, 'model: "
                         "{on_failure: skip}' counts it as such. If the structure collapsed, write "
                         "collapsed in a column named status",
                         design->file, runs->lines[k], bad < measured ? "column" : "derived output",
                         study->outputs[bad].name);
        }
        for (size_t j = 0; (!has_result || design->collapsed[k]) && j < study->output_count; j++) {
            design->y[j * rows + k] = NAN;
        }
    }
    return true;
}

/* With a model, an adaptive design can go on from runs that show little by themselves. */
static bool check_coverage(study_spec *study, const point_table *runs, GError **error) {
    study_design *design = &study->design;
    if (runs->count < TR_MIN_TRAINING_POINTS || !(study->builds_lra || study->builds_pce)) {
        return true;
    }
    char *gap = describe_blind_spot(&study->inputs, runs, design->u);
    if (!gap) {
        return true;
    }
    g_free(design->blind_spot);
    design->blind_spot = gap;
    if (study->model.kind == MODEL_NONE && find_fixed_input(&study->inputs, runs)) {
        return FAULT(error, FAULT_INPUT, "%s: %s; make it a constant, or add runs that vary it",
                     design->file, design->blind_spot);
    }
    console_warn("%s: %s. `tailrank sample` gives points that do.", design->file, gap);
    return true;
}

bool design_load_runs(study_spec *study, GError **error) {
    study_design *design = &study->design;
    g_autoptr(point_table) runs = point_table_load_runs(study, error);
    if (!runs || runs->count == 0) {
        return runs != NULL;
    }
    design->u = g_try_malloc_n(runs->count, study->inputs.model_dimension * sizeof(double));
    design->y = g_try_malloc_n(runs->count, study->output_count * sizeof(double));
    if (!design->u || !design->y) {
        return FAULT(error, FAULT_SYSTEM, "%s: there is not enough memory for %zu rows",
                     design->file, runs->count);
    }
    if (!drop_unfit_rows(study, runs, error) || !take_outputs(study, runs, error) ||
        !check_coverage(study, runs, error)) {
        return false;
    }
    design->rows = runs->count;
    return true;
}
