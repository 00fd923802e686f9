/* How many points to give one call of a batch command. Its rows count only once they are all there,
 * so a call is kept short: a few seconds, or a few times what the command takes to start. */
#ifndef RUNNER_MODEL_BATCH_SIZE_H
#define RUNNER_MODEL_BATCH_SIZE_H

#include "study/study.h"

/* Starts as zeros. */
typedef struct {
    double points;
    double seconds_for_one;
} batch_size;

size_t batch_size_next(const batch_size *size, const study_spec *study);
/* Learns from a call that gave all its rows. */
void batch_size_update(batch_size *size, const study_spec *study, size_t count, double seconds);

#endif
