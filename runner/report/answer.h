/* What a study comes to: the most trusted estimate of each event, and why it is that one. */
#ifndef RUNNER_REPORT_ANSWER_H
#define RUNNER_REPORT_ANSWER_H

#include "analysis/ranking.h"
#include "report/markup/sheet.h"

/* A probability; after no failure, its upper bound. */
numeral probability_numeral(const tr_estimate *estimate);
/* The columns of one estimate: its probability, interval, index, failed runs and status. */
void put_estimate(sheet *table, const tr_estimate *estimate, const char *status);

/* For the page. */
void answer_sheets(const ranking *ranks, GPtrArray *sheets);
/* For the terminal: the surrogates, and the answer with only the notes that warn. */
void summary_sheets(const ranking *ranks, GPtrArray *sheets);

#endif
