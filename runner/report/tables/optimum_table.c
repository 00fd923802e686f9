#include "report/tables/optimum_table.h"

#include "analysis/sizing/sizing.h"

#include <math.h>

records *optimum_records(const study_results *results) {
    const study_spec *study = results->study;
    if (study->sizing.kind != SIZING_OPTIMIZE) {
        return NULL;
    }
    const char *verdict = verdict_name(optimum_verdict(results));
    records *table = records_new("name,value,lower,upper,verdict");
    for (size_t i = 0; i < study->sizing.count; i++) {
        records_add_text(table, varied_input(study, i)->name);
        records_add_exact(table, varied_input(study, i)->value);
        records_add_exact(table, study->sizing.varied[i].lower);
        records_add_exact(table, study->sizing.varied[i].upper);
        records_add_text(table, verdict);
    }
    records_add_text(table, "objective");
    records_add_figure(table, results->sizing->objective);
    records_add_figure(table, NAN);
    records_add_figure(table, NAN);
    records_add_text(table, verdict);
    return table;
}
