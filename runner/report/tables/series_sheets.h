/* The probabilities along each series, for reading. */
#ifndef RUNNER_REPORT_TABLES_SERIES_SHEETS_H
#define RUNNER_REPORT_TABLES_SERIES_SHEETS_H

#include "report/page/layouts.h"

layout series_sheets;

#endif
