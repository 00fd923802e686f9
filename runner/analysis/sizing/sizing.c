#include "analysis/sizing/sizing.h"

#include "analysis/results/rows.h"
#include "analysis/sizing/design_range.h"
#include "analysis/sizing/optimize.h"
#include "analysis/sizing/sweep.h"
#include "base/fault.h"

#include <math.h>

static void free_study(void *study) {
    study_free(study);
}

static void sizing_results_free(sizing_results *sizing) {
    g_array_unref(sizing->sweep);
    g_array_unref(sizing->steps);
    g_free(sizing->cases);
    shared_space_free(sizing->space);
    g_ptr_array_unref(sizing->designs);
    study_free(sizing->optimum);
    g_free(sizing);
}

GPtrArray *sizing_designs(const study_spec *study, GError **error) {
    const study_sizing *sizing = &study->sizing;
    const bool optimizes = sizing->kind == SIZING_OPTIMIZE;
    g_autoptr(GArray) spread = optimizes ? design_range_spread(sizing->count) : NULL;
    const size_t count = optimizes                      ? spread->len / sizing->count
                         : sizing->kind == SIZING_SWEEP ? 1 + sizing->point_count
                                                        : 0;
    g_autoptr(GPtrArray) designs = g_ptr_array_new_with_free_func(free_study);
    for (size_t d = 0; d < count; d++) {
        study_spec *design =
            optimizes ? design_range_study(study, &g_array_index(spread, double, d * sizing->count),
                                           false, error)
            : d > 0   ? sweep_study_at(study, d - 1, error)
                      : study_at(study, 0, NULL, false, error);
        double objective = 0;
        g_ptr_array_add(designs, design);
        if (!design || (optimizes && !design_range_objective(design, &objective, error))) {
            return NULL;
        }
    }
    return g_steal_pointer(&designs);
}

bool sizing_run(analysis_context *analysis) {
    GPtrArray *designs = sizing_designs(analysis->study, analysis->error);
    if (!designs) {
        return false;
    }
    sizing_results *results = g_new(sizing_results, 1);
    *results = (sizing_results){.sweep = g_array_new(FALSE, FALSE, sizeof(sweep_row)),
                                .steps = g_array_new(FALSE, FALSE, sizeof(optimum_step)),
                                .hoped_objective = NAN,
                                .designs = designs};
    analysis->results->sizing = results;
    analysis->results->free_sizing = sizing_results_free;
    return analysis->study->sizing.kind == SIZING_SWEEP ? sweep_run(analysis, results)
                                                        : optimize_run(analysis, results);
}

void sizing_share_evidence(study_results *results) {
    GArray *points = results->sizing ? results->sizing->sweep : NULL;
    FOR_EACH(reliability_row, own, results->reliability) {
        const bool is_refuted =
            own->estimator == ESTIMATOR_ADAPTIVE && own->evidence == EVIDENCE_CONTRADICTED;
        for (guint p = 0; is_refuted && points && p < points->len; p++) {
            sweep_row *point = &g_array_index(points, sweep_row, p);
            if (point->row.event == own->event) {
                point->row.evidence = own->evidence;
                point->verdict = point->verdict == TARGET_NONE ? TARGET_NONE : TARGET_UNDECIDED;
            }
        }
    }
}

/* An event so far from failing that no failure was found has no verdict, but does not count against
 * the design if its bound meets the target. */
target_verdict optimum_verdict(const study_results *results) {
    target_verdict worst = TARGET_MET;
    FOR_EACH(answer_row, answer, results->answers) {
        const reliability_row *row = answer->row;
        const bool is_remote =
            row->status == STATUS_NO_FAILURES && row->evidence == EVIDENCE_BOUNDED &&
            row->estimate.pf_high <= results->study->events[row->event].target_pf;
        if (answer->verdict == TARGET_MISSED) {
            const bool may_be_met =
                !results->sizing->is_covered || !isnan(results->sizing->hoped_objective);
            return may_be_met ? TARGET_UNDECIDED : TARGET_MISSED;
        }
        worst = answer->verdict == TARGET_UNDECIDED && !is_remote ? TARGET_UNDECIDED : worst;
    }
    return worst;
}

bool sizing_is_conclusive(const study_results *results, const char *folder, GError **error) {
    if (!results->sizing) {
        return true;
    }
    size_t unsettled = 0;
    FOR_EACH(sweep_row, point, results->sizing->sweep) {
        unsettled += !estimate_is_finished(&point->row.estimate) ||
                     point->row.evidence == EVIDENCE_CONTRADICTED;
    }
    if (unsettled > 0) {
        return FAULT(error, FAULT_UNCONVERGED,
                     "%zu of the sweep's %u estimates did not converge or are contradicted: see "
                     "%s/tables/sweep.csv",
                     unsettled, results->sizing->sweep->len, folder);
    }
    return results->study->sizing.kind != SIZING_OPTIMIZE ||
           optimum_verdict(results) != TARGET_UNDECIDED ||
           FAULT(
               error, FAULT_UNCONVERGED,
               "no design is yet shown to meet every target: raise the budget, or widen the range");
}
