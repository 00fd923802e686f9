/* Our results beside the published ones. */
#ifndef RUNNER_REPORT_TABLES_COMPARISON_H
#define RUNNER_REPORT_TABLES_COMPARISON_H

#include "analysis/judge/ranking.h"
#include "report/markup/sheet.h"
#include "report/tables/published.h"

typedef enum {
    AGREEMENT_SHOWN, /* the value has no bound */
    AGREEMENT_WITHIN,
    AGREEMENT_NEARER, /* outside its bound, but nearer to the reference than theirs */
    AGREEMENT_OUTSIDE,
    AGREEMENT_MISSING /* it has a bound, and we have no figure */
} agreement;

typedef struct {
    const published_value *theirs;
    const void *row;   /* the entry of the results; NULL if there is none */
    double ours;       /* NaN if there is none */
    double difference; /* ours / theirs - 1 */
    double sigmas;     /* the difference in standard errors, for a sampled probability */
    agreement verdict;
} compared_value;

/* An array of compared_value, which borrows both arguments. */
GArray *compare_published(const ranking *ranks, const GArray *published);
bool is_miss(const compared_value *compared);

records *comparison_records(const study_spec *study, const GArray *comparison);
/* Every value. */
void comparison_sheets(const study_spec *study, const GArray *comparison, GPtrArray *sheets);
/* A line for each kind of value that has a bound, the misses, and the verdict as the last note. */
void comparison_summary(const study_spec *study, const GArray *comparison, GPtrArray *sheets);
/* Puts the published values of one figure of a row, and the differences, below a sheet's cell. */
void comparison_put_asides(const GArray *comparison, const void *row, const char *column,
                           sheet *table, const char *group, const char *head);

#endif
