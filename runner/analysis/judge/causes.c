#include "analysis/judge/causes.h"

#define MORE_BUDGET "Raise `adaptive.budget`; the stored runs are used again."
#define USE_ANOTHER "Use `adaptive` or `method: subset`, which need no design point."

static const struct {
    const char *explanation, *next_step;
} WORDS[CAUSE_COUNT] = {
    [CAUSE_NONE] = {"", ""},
    [CAUSE_NO_RESULTS] = {"runs gave no result where the structure may fail",
                          "If the solver stops because the structure gives way, say so with "
                          "`collapse` under `model`. Otherwise mend the model: `tailrank runs` "
                          "lists those runs."},
    [CAUSE_RUN_LIMIT] =
        {"the method reached its limit of runs before its target",
         "Raise its `max_runs`, or name a method that has one under `reliability`."},
    [CAUSE_SMALL_SAMPLE] = {"the sample is too small for this probability",
                            "Raise `samples`, or use `adaptive` or `method: subset`, which reach "
                            "small probabilities with fewer runs."},
    [CAUSE_MISSED_REGION] = {"the sample did not cover a region where the model fails",
                             "Use `method: subset` with more `samples`, or give each failure mode "
                             "its own limit state."},
    [CAUSE_SEARCH_STALLED] = {"the search for a design point stalled", USE_ANOTHER},
    [CAUSE_NO_CROSSING] = {"the search met no point on the other side of the limit state",
                           "Check the threshold and its unit. " USE_ANOTHER},
    [CAUSE_NOT_SMOOTH] = {"the limit state has a corner, a strong curvature or a second region "
                          "near its design point",
                          "Use `method: is`, `method: subset` or `adaptive`."},
    [CAUSE_DISCRETE_INPUT] = {"a discrete input leaves the limit state with no slope to follow",
                              "Use `method: is`, `method: subset` or `adaptive`."},
    [CAUSE_POOR_FIT] = {"the surrogate fits the model poorly",
                        "Use `adaptive`, or a larger `design`."},
    [CAUSE_COLLAPSE_UNSEEN] = {"the model collapsed at points that the surrogate takes to be safe",
                               "Use the estimate of `adaptive`, which learns where it collapses, "
                               "or sampling under `reliability.on_model`."},
    [CAUSE_BLIND_SPOT] = {"the file's runs cannot show all that the inputs do, as the warning says",
                          "Add runs at the points that `tailrank sample` gives."},
    [CAUSE_UNRUN_VALUE] = {"no run of the design has one of a discrete input's values",
                           "Use `adaptive`, or `method: is` under `reliability.on_model`."},
    [CAUSE_ON_THRESHOLD] =
        {"the response can equal the threshold, where a surrogate's rounding decides",
         "Put the threshold between two values that the response can take, such as `above: 6.5` "
         "for 7 or more."},
    [CAUSE_FEW_RUNS] = {"there are too few runs to check the surrogate's predictions", MORE_BUDGET},
    [CAUSE_FAR_FROM_RUNS] = {"the model has been run too seldom near this design", MORE_BUDGET},
    [CAUSE_WIDE] = {"the surrogate is still too uncertain near the threshold", MORE_BUDGET},
    [CAUSE_NOT_REACHED] = {"no run came near the threshold",
                           "Check the threshold and its unit, or raise `adaptive.budget`."},
    [CAUSE_NO_FAILURE_FOUND] = {"the surrogate finds no failure, so only an upper bound is known",
                                "If you expected one, check the threshold and its unit."},
    [CAUSE_UNEXPLORED] = {"other failure modes have not been ruled out",
                          "Raise `adaptive.budget` by about ten; the stored runs are used again."},
    [CAUSE_MANY_MODES] =
        {"no smooth surrogate fits the response, which may have many modes or grow without bound",
         "Give the model one output for each mode, read an output that stays bounded, or raise "
         "`adaptive.budget` to "
         "about 2000, so that the model itself can be sampled."},
    [CAUSE_ROUNDED] = {"the output is too coarsely rounded to place the threshold",
                       "Have the solver print more digits."},
    [CAUSE_JUMP] = {"the response jumps near the threshold, or only says pass or fail",
                    "Raise `adaptive.budget`, or read an output that changes smoothly."},
    [CAUSE_NOISE] = {"the model's own scatter is not yet known well enough", MORE_BUDGET},
    [CAUSE_MISPREDICTED] = {"a recent run speaks against the surrogate", MORE_BUDGET},
    [CAUSE_NEW_REGION] = {"a run failed where none was expected to, and the extent of that region "
                          "is not yet known",
                          MORE_BUDGET},
    [CAUSE_ERRATIC] = {"by chance, the model sometimes gives a far worse result at the same inputs",
                       "Make that random event an input of the study, or use `method: mc` under "
                       "`reliability.on_model`."},
    [CAUSE_CONSTANT] = {"every run gave the same value",
                        "Check that the inputs reach the solver and that the right number is "
                        "read, or raise `adaptive.budget`."},
};

/* Counting them as failures would more than double the estimate. */
static bool hangs_on_runs_without_result(const reliability_row *row) {
    const tr_estimate *estimate = &row->estimate;
    return row->source.kind == SOURCE_ORIGINAL && estimate->failed_runs > 0 &&
           !(estimate->pf_high < 2 * estimate->pf);
}

estimate_cause cause_of_verdict(const reliability_row *row) {
    const tr_verdict verdict = row->estimate.verdict;
    if (verdict == TR_VERDICT_OK) {
        return CAUSE_NONE;
    }
    if (row->estimator == ESTIMATOR_ADAPTIVE && verdict == TR_VERDICT_NO_FAILURES &&
        row->cause != CAUSE_CONSTANT && row->cause != CAUSE_NO_RESULTS) {
        return CAUSE_NO_FAILURE_FOUND;
    }
    if (row->estimator == ESTIMATOR_ADAPTIVE || row->cause == CAUSE_DISCRETE_INPUT) {
        return row->cause == CAUSE_NONE ? CAUSE_WIDE : row->cause;
    }
    if (estimate_is_finished(&row->estimate)) {
        return CAUSE_SMALL_SAMPLE;
    }
    if (hangs_on_runs_without_result(row)) {
        return CAUSE_NO_RESULTS;
    }
    if (verdict == TR_VERDICT_UNCONVERGED) {
        return row->cause == CAUSE_NONE ? CAUSE_RUN_LIMIT : row->cause;
    }
    return verdict == TR_VERDICT_NO_DESIGN_POINT ? CAUSE_NO_CROSSING : CAUSE_NOT_SMOOTH;
}

const char *cause_explanation(estimate_cause cause) {
    return WORDS[cause].explanation;
}

const char *cause_next_step(estimate_cause cause) {
    return WORDS[cause].next_step;
}
