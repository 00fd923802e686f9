#ifndef RUNNER_REPORT_PAGE_SWEEP_SHEETS_H
#define RUNNER_REPORT_PAGE_SWEEP_SHEETS_H

#include "report/page/layouts.h"

/* A sheet for each event. The summary's are cut short. */
layout sweep_sheets, sweep_summary;

#endif
