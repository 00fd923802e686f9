/* report.html: everything, in one file that needs no network. */
#ifndef RUNNER_REPORT_PAGE_H
#define RUNNER_REPORT_PAGE_H

#include "report/layouts.h"

GString *page_format(const findings *found, const GPtrArray *plots);

#endif
