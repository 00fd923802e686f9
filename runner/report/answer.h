/* What a study comes to: the most trusted estimate of each event, and why it is that one. */
#ifndef RUNNER_REPORT_ANSWER_H
#define RUNNER_REPORT_ANSWER_H

#include "analysis/results/results.h"
#include "report/markup/sheet.h"

/* A probability; after no failure, its upper bound. */
numeral probability_numeral(const tr_estimate *estimate);
/* The columns of one estimate: its probability, interval, index, runs without a result and status.
 */
void put_estimate(sheet *table, const tr_estimate *estimate, estimate_status status);
/* The same with its evidence, and with notes on what is wrong with it and what to do. */
void put_judged_estimate(sheet *table, const reliability_row *row);

/* For the page. */
void answer_sheets(const study_results *results, GPtrArray *sheets);
/* For the terminal: the surrogates, and the answer with only the notes that warn. */
void surrogate_summary(const study_results *results, GPtrArray *sheets);
void answer_summary(const study_results *results, GPtrArray *sheets);

#endif
