/* Measured values, and the families that were fitted to them. */
#ifndef RUNNER_STUDY_INPUTS_DATA_H
#define RUNNER_STUDY_INPUTS_DATA_H

#include <tailrank/distribution_fit.h>

typedef struct {
    char *path;   /* NULL where the study lists the values */
    char *column; /* likewise */
    size_t count, distinct;
    size_t blanks;    /* rows that have no value in the column */
    size_t summaries; /* rows such as Mean and Max, which were left out */
    double least, greatest;
    double shift;
    bool is_auto;
    bool uncertainty;             /* the tails allow for how few the values are */
    tr_fit *fit;                  /* its first candidate is the input's distribution */
    tr_distribution **candidates; /* each is made when it is first asked for, as that is slow */
} input_data;

/* A candidate's distribution for one further value, before any truncation or maximum. NULL where
 * that cannot be, as when its values overflow. For the main thread only. */
const tr_distribution *input_data_candidate(input_data *data, size_t candidate);

#endif
