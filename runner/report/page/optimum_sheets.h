#ifndef RUNNER_REPORT_PAGE_OPTIMUM_SHEETS_H
#define RUNNER_REPORT_PAGE_OPTIMUM_SHEETS_H

#include "report/page/layouts.h"

/* The design, and beta with its interval there for each target. */
layout optimum_sheets;

#endif
