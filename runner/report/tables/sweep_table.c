#include "report/tables/sweep_table.h"

#include "analysis/results/rows.h"
#include "analysis/sizing/sizing.h"
#include "report/labels.h"

#include <string.h>

static const char COLUMNS[] = ",event,threshold,pf,beta,pf_low,pf_high,status,evidence,target_beta,"
                              "verdict,direction,";

/* A parameter that has the name of one of the other columns gets a longer one. */
static char *header_for(const study_spec *study) {
    GString *header = g_string_new(NULL);
    for (size_t i = 0; i < study->sizing.count; i++) {
        const char *name = varied_input(study, i)->name;
        g_autofree char *cell = g_strconcat(",", name, ",", NULL);
        g_string_append_printf(header, "%s%s%s", i > 0 ? "," : "", name,
                               strstr(COLUMNS, cell) ? "_parameter" : "");
    }
    g_string_append_len(header, COLUMNS, (gssize)strlen(COLUMNS) - 1);
    return g_string_free(header, FALSE);
}

records *sweep_records(const study_results *results) {
    if (results->study->sizing.kind != SIZING_SWEEP) {
        return NULL;
    }
    g_autofree char *header = header_for(results->study);
    records *table = records_new(header);
    FOR_EACH(sweep_row, point, results->sizing->sweep) {
        const study_event *event = &point->study->events[point->row.event];
        for (size_t i = 0; i < results->study->sizing.count; i++) {
            records_add_exact(table, varied_input(point->study, i)->value);
        }
        records_add_text(table, event->name);
        records_add_exact(table, event->event.threshold);
        records_add_figure(table, point->row.estimate.pf);
        records_add_figure(table, point->row.estimate.beta);
        records_add_figure(table, point->row.estimate.pf_low);
        records_add_figure(table, point->row.estimate.pf_high);
        records_add_text(table, status_name(point->row.status));
        records_add_text(table, evidence_name(point->row.evidence));
        records_add_figure(table, event->target_beta);
        records_add_text(table, verdict_name(point->verdict));
        add_direction_cell(table, results, point->row.event);
    }
    return table;
}

bool sweep_moves_threshold(const study_results *results, size_t event) {
    bool moves = false;
    FOR_EACH(sweep_row, point, results->sizing->sweep) {
        moves |= point->study->events[event].event.threshold !=
                 results->study->events[event].event.threshold;
    }
    return moves;
}

char *sweep_event_label(const study_results *results, size_t event) {
    const study_event *named = &results->study->events[event];
    return sweep_moves_threshold(results, event)
               ? g_strdup_printf("%s %s its threshold", named->name,
                                 named->event.above ? "above" : "below")
               : event_label(results->study, event);
}
