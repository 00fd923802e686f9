/* What release 1.0 left in a results folder. Its store does not say which study paid for a run, or
 * whether that study finished, so its tables must tell. */
#ifndef RUNNER_ANALYSIS_ADAPTIVE_VERSION_1_H
#define RUNNER_ANALYSIS_ADAPTIVE_VERSION_1_H

#include "study/study.h"

/* Where the tables of an earlier version of the study wait while it runs. */
#define EARLIER_RESULTS "earlier"

typedef struct {
    bool asks_otherwise; /* the tables are of other events or distributions than this study's */
    size_t runs;         /* of the adaptive design; 0 if the tables have none */
    double halfwidth;    /* the widest of its intervals, over beta; NaN unless all were ok */
} version_1_tables;

version_1_tables version_1_read(const study_spec *study, const char *folder);

#endif
