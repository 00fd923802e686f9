#include "report/tables/csv_tables.h"

#include "analysis/judge/causes.h"
#include "analysis/results/rows.h"
#include "report/labels.h"

#include <math.h>

void add_event_cells(records *table, const study_results *results, size_t event) {
    records_add_text(table, results->study->events[event].name);
    records_add_exact(table, results->study->events[event].event.threshold);
}

void add_direction_cell(records *table, const study_results *results, size_t event) {
    records_add_text(table, results->study->events[event].event.above ? "above" : "below");
}

void add_source_cells(records *table, result_source source) {
    records_add_text(table, source_name(source.kind));
    records_add_figure(table, source.n > 0 ? (double)source.n : (double)NAN);
}

/* The columns output, model and n. */
static void add_output(records *table, const study_results *results, size_t output,
                       result_source source) {
    records_add_text(table, results->study->outputs[output].name);
    add_source_cells(table, source);
}

#define ESTIMATE_COLUMNS "pf,beta,cov,pf_low,pf_high,model_runs,status,failed_runs"

static void add_estimate(records *table, const tr_estimate *estimate, estimate_status status) {
    records_add_figure(table, estimate->pf);
    records_add_figure(table, estimate->beta);
    records_add_figure(table, estimate->cov);
    records_add_figure(table, estimate->pf_low);
    records_add_figure(table, estimate->pf_high);
    records_add_count(table, estimate->runs);
    records_add_text(table, status_name(status));
    records_add_count(table, estimate->failed_runs);
}

#define RELIABILITY_COLUMNS                                                                        \
    "event,threshold,model,n,method," ESTIMATE_COLUMNS ",evaluations,direction,evidence"

static void add_reliability(records *table, const study_results *results,
                            const reliability_row *row) {
    add_event_cells(table, results, row->event);
    add_source_cells(table, row->source);
    records_add_text(table, estimator_name(row->estimator));
    add_estimate(table, &row->estimate, row->status);
    records_add_count(table, row->evaluations);
    add_direction_cell(table, results, row->event);
    records_add_text(table, evidence_name(row->evidence));
}

records *answer_records(const study_results *results) {
    records *table = records_new(RELIABILITY_COLUMNS ",target_beta,verdict,cause,next_step");
    FOR_EACH(answer_row, answer, results->answers) {
        const study_event *event = &results->study->events[answer->row->event];
        add_reliability(table, results, answer->row);
        records_add_figure(table, event->has_target ? event->target_beta : (double)NAN);
        records_add_text(table, verdict_name(answer->verdict));
        records_add_text(table, cause_explanation(answer->row->cause));
        records_add_text(table, cause_next_step(answer->row->cause));
    }
    return table;
}

records *reliability_records(const study_results *results) {
    records *table = records_new(RELIABILITY_COLUMNS);
    FOR_EACH(reliability_row, row, results->reliability) {
        add_reliability(table, results, row);
    }
    return table;
}

records *surrogate_records(const study_results *results) {
    records *table = records_new("output,model,n,rank,degree,q,terms,err_design,err_validation,"
                                 "failed_runs,err_empirical,transform");
    FOR_EACH(surrogate_row, row, results->surrogates) {
        add_output(table, results, row->output, row->source);
        records_add_figure(table, row->rank);
        records_add_figure(table, row->degree);
        records_add_figure(table, row->q);
        records_add_figure(table, row->terms);
        records_add_figure(table, row->err_design);
        records_add_figure(table, row->err_validation);
        records_add_count(table, row->failed_runs);
        records_add_figure(table, row->err_empirical);
        records_add_text(table, transform_name(&row->surrogate));
    }
    return table;
}

records *conditional_records(const study_results *results) {
    records *table =
        records_new("output,threshold,model,n,points,err_conditional,failed_runs,direction");
    FOR_EACH(conditional_row, row, results->conditional) {
        add_event_cells(table, results, row->event);
        add_source_cells(table, row->source);
        records_add_count(table, row->points);
        records_add_figure(table, row->error);
        records_add_count(table, row->failed_runs);
        add_direction_cell(table, results, row->event);
    }
    return table;
}

records *design_point_records(const study_results *results) {
    records *table = records_new("event,threshold,model,n,input,x,u,importance,direction");
    FOR_EACH(design_point_row, row, results->design_points) {
        add_event_cells(table, results, row->event);
        add_source_cells(table, row->source);
        records_add_text(table, results->study->inputs.all[row->input].name);
        records_add_figure(table, row->x);
        records_add_figure(table, row->u);
        records_add_figure(table, row->importance);
        add_direction_cell(table, results, row->event);
    }
    return table;
}

records *moment_records(const study_results *results) {
    records *table = records_new("output,model,n,mean,std,failed_runs");
    FOR_EACH(moment_row, row, results->moments) {
        add_output(table, results, row->output, row->source);
        records_add_figure(table, row->mean);
        records_add_figure(table, row->std);
        records_add_count(table, row->failed_runs);
    }
    return table;
}

records *sensitivity_records(const study_results *results) {
    records *table = records_new("output,model,n,input,first,total,failed_runs,note");
    FOR_EACH(sensitivity_row, row, results->sensitivity) {
        add_output(table, results, row->output, row->source);
        records_add_text(table, results->study->inputs.all[row->input].name);
        records_add_figure(table, row->first);
        records_add_figure(table, row->total);
        records_add_count(table, row->failed_runs);
        records_add_text(table, row->note);
    }
    return table;
}

records *quantile_records(const study_results *results) {
    records *table = records_new("output,model,n,probability,value,failed_runs");
    FOR_EACH(quantile_row, row, results->quantiles) {
        add_output(table, results, row->output, row->source);
        records_add_exact(table, row->probability);
        records_add_figure(table, row->value);
        records_add_count(table, row->failed_runs);
    }
    return table;
}

records *adaptive_records(const study_results *results) {
    records *table = records_new("event,threshold," ESTIMATE_COLUMNS ",direction");
    FOR_EACH(adaptive_row, row, results->adaptive) {
        add_event_cells(table, results, row->event);
        add_estimate(table, &row->estimate, (estimate_status)row->estimate.verdict);
        add_direction_cell(table, results, row->event);
    }
    return table;
}

records *series_records(const study_results *results) {
    records *table = records_new("event,threshold,index,along,pf,pf_cumulative,direction");
    FOR_EACH(series_row, row, results->series) {
        add_event_cells(table, results, row->event);
        records_add_count(table, row->index);
        records_add_figure(table, row->along);
        records_add_figure(table, row->pf);
        records_add_figure(table, row->pf_cumulative);
        add_direction_cell(table, results, row->event);
    }
    return table;
}

records *timing_records(const study_results *results) {
    records *table = records_new("step,model,n,seconds");
    FOR_EACH(timing_row, row, results->timings) {
        records_add_text(table, row->step);
        add_source_cells(table, row->source);
        records_add_figure(table, row->seconds);
    }
    return table;
}
