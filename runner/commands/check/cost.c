#include "commands/check/parts.h"

#include "analysis/cost/price.h"
#include "base/console.h"

#include <stdio.h>

/* Below this gain, `asynchronous` is not worth its results that cannot be repeated. */
static const double WORTHWHILE_GAIN = 1.5;
static const double WORTHWHILE_SECONDS = 2;

static double print_runs(step_price step, const char *purpose) {
    if (step.runs > 0) {
        printf("  %10.0f  %s\n", step.runs, purpose);
    }
    return step.runs;
}

static void print_stored(const study_price *price, const char *folder) {
    if (price->stored == 0) {
        printf("\n%s has no stored run of this model.\n", folder);
    } else {
        printf("\n%zu stored run%s will serve, of the %zu of this model in %s.\n", price->serving,
               price->serving == 1 ? "" : "s", price->stored, folder);
    }
}

static void print_time(const study_spec *study, const study_price *price, double seconds,
                       size_t slots) {
    const double rounds = price->design.rounds + price->adaptive.rounds + price->validation.rounds +
                          price->methods.rounds;
    const bool at_most = study->model.kind == MODEL_BATCH || price->may_stop_early;
    g_autofree char *each = console_duration(seconds);
    g_autofree char *total = console_duration(seconds * rounds);
    printf("\nThe run took %s, so the study's runs need %s %s", each, at_most ? "at most" : "about",
           total);
    if (study->model.on_slurm) {
        printf(" of the cluster's time.\n");
        return;
    }
    printf(", up to %zu at a time.\n", slots);
    const double unbatched = rounds - price->adaptive.rounds + price->adaptive_rounds_unbatched;
    if (rounds > WORTHWHILE_GAIN * unbatched &&
        seconds * (rounds - unbatched) > WORTHWHILE_SECONDS) {
        g_autofree char *shorter = console_duration(seconds * unbatched);
        printf("The adaptive design's small batches leave slots idle. With `asynchronous: true` "
               "under `adaptive`, it would be %s.\n",
               shorter);
    }
}

bool check_print_cost(const study_spec *study, uint64_t seed, simulator *model, const char *folder,
                      GError **error) {
    const size_t slots = study->model.on_slurm ? 1 : simulator_slots(model);
    study_price price;
    if (!price_study(study, seed, model, folder, slots, &price, error)) {
        return false;
    }
    print_stored(&price, folder);
    printf("New model runs\n");
    double runs = print_runs(price.design, "for the design");
    runs += print_runs(price.adaptive, price.may_stop_early
                                           ? "for the adaptive design, at most; it stops once it "
                                             "is precise enough"
                                           : "for the adaptive design, at most");
    runs += print_runs(price.validation, "for validation");
    runs += print_runs(price.methods, "for reliability on the model, roughly");
    printf("  %10.0f  in all%s\n", runs, price.may_stop_early ? ", at most" : "");
    if (study->model.kind != MODEL_FORMULA && runs > 0) {
        print_time(study, &price, simulator_last_seconds(model), slots);
    }
    return true;
}
