#include "analysis/adaptive/budget.h"

#include "analysis/adaptive/version_1.h"
#include "analysis/cost/question.h"

#include <math.h>

/* "About as precise as before" is an interval up to this much wider. Without the slack, the scatter
 * of an interval's own width would make every second edit pay for runs. */
static const double SLACK = 1.5;
/* A narrower interval of beta changes no decision, however narrow the last one happened to be. */
static const double NARROW_ENOUGH = 0.005;
/* For stored runs that no adaptive design has drawn a conclusion from. */
static const double USUAL_PRECISION = 0.01;

static const char HALFWIDTH_NOTE[] = "adaptive halfwidth";
static const char UNNAMED_NOTE[] = "adaptive payer of version 1";

/* A question's note is these numbers, between spaces. */
enum {
    BUDGET,
    PRECISION,
    ENOUGH,
    FINISHED,
    SPENT,
    NOTE_NUMBERS
};

static char *note_name(const budget_account *account) {
    return g_strconcat("adaptive ", account->key, NULL);
}

static bool read_numbers(simulator *model, const char *name, size_t count, double *numbers) {
    g_autofree char *text = simulator_note(model, name);
    char *next = text;
    for (size_t i = 0; text && i < count; i++) {
        numbers[i] = g_ascii_strtod(next, &next);
    }
    return text != NULL;
}

static void find_unnamed(void *context, const known_run *run) {
    bool *found = context;
    *found = *found || (!run->payer && g_strcmp0(run->purpose, ADAPTIVE_PURPOSE) == 0);
}

/* A fault in the store shows again when its runs are listed to be learnt. */
static bool has_runs_of_version_1(simulator *model) {
    bool found = false;
    g_autoptr(GError) ignored = NULL;
    return simulator_list(model, find_unnamed, &found, &ignored) && found;
}

static void adopt_version_1(budget_account *account, const char *folder) {
    const study_adaptive *adaptive = &account->study->adaptive;
    const version_1_tables tables = version_1_read(account->study, folder);
    account->earlier_halfwidth = tables.halfwidth;
    account->owns_unnamed = !tables.asks_otherwise;
    account->finished =
        account->owns_unnamed && tables.runs > 0 &&
        (tables.runs >= adaptive->budget || tables.halfwidth <= adaptive->precision);
}

/* A question that was asked before keeps its rule for stopping, unless its budget has been raised:
 * then more runs are what the user wants. */
static void resume(budget_account *account, const double *note) {
    const study_adaptive *adaptive = &account->study->adaptive;
    const bool raised = (double)adaptive->budget > note[BUDGET];
    const bool stricter = adaptive->precision < note[PRECISION];
    account->enough = (raised && note[BUDGET] > 0) || stricter ? 0 : note[ENOUGH];
    account->spent = (size_t)note[SPENT];
    account->finished = note[FINISHED] > 0 && !raised && adaptive->precision == note[PRECISION];
}

budget_account budget_open(const study_spec *study, uint64_t seed, simulator *model,
                           const char *folder) {
    budget_account account = {.study = study,
                              .key = question_key(study, seed),
                              .later_payer = question_payer(study, seed),
                              .earlier_halfwidth = NAN};
    g_autofree char *unnamed = simulator_note(model, UNNAMED_NOTE);
    if (unnamed) {
        account.owns_unnamed = g_str_equal(unnamed, account.key);
        read_numbers(model, HALFWIDTH_NOTE, 1, &account.earlier_halfwidth);
    } else if (has_runs_of_version_1(model)) {
        adopt_version_1(&account, folder);
    }
    account.enough = isnan(account.earlier_halfwidth)
                         ? USUAL_PRECISION
                         : fmax(SLACK * account.earlier_halfwidth, NARROW_ENOUGH);
    g_autofree char *name = note_name(&account);
    double note[NOTE_NUMBERS];
    if (read_numbers(model, name, NOTE_NUMBERS, note)) {
        resume(&account, note);
    }
    return account;
}

void budget_clear(budget_account *account) {
    g_free(account->key);
    g_free(account->later_payer);
}

run_claim budget_claim(const budget_account *account, const known_run *run) {
    if (!run->payer) {
        return account->owns_unnamed && g_strcmp0(run->purpose, ADAPTIVE_PURPOSE) == 0
                   ? RUN_IS_OWN
                   : RUN_IS_FREE;
    }
    if (g_str_equal(run->payer, account->key)) {
        return RUN_IS_OWN;
    }
    return g_str_equal(run->payer, account->later_payer) ? RUN_IS_LATER : RUN_IS_FREE;
}

void budget_count_own(budget_account *account, size_t listed) {
    account->finished = account->finished && 2 * listed >= account->spent;
}

bool budget_save(const budget_account *account, simulator *model, GError **error) {
    const study_adaptive *adaptive = &account->study->adaptive;
    g_autofree char *name = note_name(account);
    g_autofree char *note =
        g_strdup_printf("%zu %.17g %.17g %d %zu", adaptive->budget, adaptive->precision,
                        account->enough, account->finished, account->spent);
    g_autofree char *halfwidth = g_strdup_printf("%.17g", account->earlier_halfwidth);
    g_autofree char *unnamed = simulator_note(model, UNNAMED_NOTE);
    return simulator_set_note(model, name, note, error) &&
           simulator_set_note(model, HALFWIDTH_NOTE, halfwidth, error) &&
           (unnamed || simulator_set_note(model, UNNAMED_NOTE,
                                          account->owns_unnamed ? account->key : "none", error));
}
