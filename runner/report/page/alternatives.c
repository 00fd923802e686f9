#include "report/page/alternatives.h"

#include "analysis/results/rows.h"
#include "report/labels.h"
#include "report/tables/csv_tables.h"

#include <math.h>

static const struct {
    const char *name, *words;
} bases[] = {[ALTERNATIVE_ANSWER] = {"answer", "the answer"},
             [ALTERNATIVE_REWEIGHTED] = {"reweighted", "failed samples, reweighted"},
             [ALTERNATIVE_ON_SURROGATE] = {"surrogate", "the surrogate"},
             [ALTERNATIVE_LINEARISED] = {"linearised", "the plane at the design point"},
             [ALTERNATIVE_ROUGH] = {"rough", "too few failed samples; it may be far higher"},
             [ALTERNATIVE_UNKNOWN] = {"unknown", "needs a study of its own"}};

void alternative_sheets(const report_data *found, GPtrArray *sheets) {
    const study_spec *study = found->study;
    sheet *table = NULL;
    size_t input = SIZE_MAX;
    FOR_EACH(alternative_row, row, found->results->alternatives) {
        if (row->input != input) {
            input = row->input;
            table = sheets_add(sheets, "Event",
                               "The answer with each family that the data of %s leave open",
                               study->inputs.all[input].name);
            sheet_note(table, "These cost no run of the model, and are good for a magnitude. To "
                              "confirm one, name that family in the study and run it again.");
        }
        g_autofree char *event = event_label(study, row->event);
        sheet_add_row(table, row->basis == ALTERNATIVE_ANSWER ? event : "");
        sheet_put_text(table, "Family", tr_distribution_family_name(row->family));
        sheet_put(table, "", "Weight", numeral_decimals(row->weight, 2).text);
        sheet_put(table, "", PF_SYMBOL, numeral_scientific(row->pf).text);
        sheet_put(table, "", "β", numeral_decimals(tr_reliability_index(row->pf), 2).text);
        sheet_put_text(table, "From", bases[row->basis].words);
    }
}

records *alternative_records(const study_results *results) {
    if (results->alternatives->len == 0) {
        return NULL;
    }
    records *table = records_new("event,threshold,input,family,weight,pf,beta,basis,direction");
    FOR_EACH(alternative_row, row, results->alternatives) {
        add_event_cells(table, results, row->event);
        records_add_text(table, results->study->inputs.all[row->input].name);
        records_add_text(table, tr_distribution_family_name(row->family));
        records_add_figure(table, row->weight);
        records_add_figure(table, row->pf);
        records_add_figure(table, tr_reliability_index(row->pf));
        records_add_text(table, bases[row->basis].name);
        add_direction_cell(table, results, row->event);
    }
    return table;
}
