#include "report/tables/importance_tables.h"

#include "analysis/importance/importance.h"
#include "analysis/results/rows.h"

#include <math.h>

#define REGION_COLUMNS                                                                             \
    "event,threshold,input,alpha,design_value,characteristic,partial_factor,importance,region,"    \
    "regions,region_share,point,alpha_error,status,direction"

static void add_region(records *table, const study_results *results, const event_importance *event,
                       size_t index) {
    static const char *const points[] = {[TR_POINT_DESIGN] = "design_point",
                                         [TR_POINT_CENTRE] = "centre",
                                         [TR_POINT_SAMPLE] = "sample"};
    const failure_region *region = &g_array_index(event->regions, failure_region, index);
    FOR_EACH(design_value, value, region->values) {
        add_event_cells(table, results, event->answer->event);
        records_add_text(table, value->input->name);
        records_add_figure(table, value->alpha);
        records_add_figure(table, value->design_value);
        records_add_figure(table, value->input->characteristic);
        records_add_figure(table, value->partial_factor);
        records_add_figure(table, value->importance);
        records_add_count(table, index + 1);
        if (event->is_diffuse) {
            records_add_text(table, NULL);
        } else {
            records_add_count(table, event->regions->len);
        }
        records_add_figure(table, region->share);
        records_add_text(table, points[region->kind]);
        records_add_figure(table, isnan(value->alpha) ? value->alpha : region->alpha_error);
        records_add_text(table, status_name(event->answer->status));
        add_direction_cell(table, results, event->answer->event);
    }
}

records *importance_records(const study_results *results) {
    records *table = records_new(REGION_COLUMNS);
    FOR_EACH(event_importance, event, results->importance) {
        if (event->regions->len > 0) {
            add_region(table, results, event, 0);
        }
    }
    return table;
}

records *region_records(const study_results *results) {
    records *table = records_new(REGION_COLUMNS);
    FOR_EACH(event_importance, event, results->importance) {
        for (size_t r = 0; has_several_regions(event) && r < event->regions->len; r++) {
            add_region(table, results, event, r);
        }
    }
    return table;
}

records *mode_records(const study_results *results) {
    records *table = records_new("event,threshold,mode,pf,beta,share,formula,status");
    FOR_EACH(event_importance, event, results->importance) {
        FOR_EACH(failure_mode, mode, event->modes) {
            add_event_cells(table, results, event->answer->event);
            records_add_count(table, INDEX_IN(failure_mode, mode, event->modes) + 1);
            records_add_figure(table, mode->pf);
            records_add_figure(table, tr_reliability_index(mode->pf));
            records_add_figure(table, mode->share);
            records_add_text(table, mode->formula);
            records_add_text(table, status_name(mode->status));
        }
    }
    return table;
}
