/* What drives each failure, laid out for reading. */
#ifndef RUNNER_REPORT_PAGE_IMPORTANCE_SHEETS_H
#define RUNNER_REPORT_PAGE_IMPORTANCE_SHEETS_H

#include "report/page/layouts.h"

layout importance_sheets, region_sheets, mode_sheets;
/* For the terminal: a line for each event. */
layout importance_summary;

#endif
