/* report.html: everything, in one file that needs no network. */
#ifndef RUNNER_REPORT_PAGE_PAGE_H
#define RUNNER_REPORT_PAGE_PAGE_H

#include "report/page/layouts.h"

GString *page_format(const report_data *found, const GPtrArray *plots);

#endif
