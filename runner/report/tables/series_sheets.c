#include "report/tables/series_sheets.h"

#include "analysis/results/rows.h"
#include "report/labels.h"

#include <math.h>

enum {
    MOST_ROWS = 20
};

static void add_sheet(const study_spec *study, const series_row *rows, size_t count,
                      GPtrArray *sheets) {
    g_autofree char *event = event_label(study, rows->event);
    const char *along = study->outputs[study->events[rows->event].event.output].along;
    sheet *table = sheets_add(sheets, "Element", "Probabilities along the series for %s", event);
    const size_t shown = MIN(count, MOST_ROWS);
    for (size_t k = 1; k <= shown; k++) {
        const series_row *row = &rows[k * count / shown - 1];
        sheet_add_row(table, numeral_count(row->index).text);
        if (along && !isnan(row->along)) {
            sheet_put(table, "", along, numeral_digits(row->along, 5).text);
        }
        sheet_put(table, "", "At this element", numeral_scientific(row->pf).text);
        sheet_put(table, "", "Up to it", numeral_scientific(row->pf_cumulative).text);
    }
    if (shown < count) {
        sheet_note(table, "series.csv has all %zu elements.", count);
    }
}

void series_sheets(const report_data *found, GPtrArray *sheets) {
    const GArray *rows = found->results->series;
    for (size_t first = 0, end = 0; first < rows->len; first = end) {
        const series_row *start = &g_array_index(rows, series_row, first);
        while (end < rows->len && g_array_index(rows, series_row, end).event == start->event) {
            end++;
        }
        add_sheet(found->study, start, end - first, sheets);
    }
}
