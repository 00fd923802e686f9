/* The table of answers under the other families that an input's data leave open. */
#ifndef RUNNER_REPORT_PAGE_ALTERNATIVES_H
#define RUNNER_REPORT_PAGE_ALTERNATIVES_H

#include "report/page/layouts.h"
#include "report/tables/records.h"

layout alternative_sheets;
/* NULL where there are none. */
records *alternative_records(const study_results *results);

#endif
