/* Walks over a stream's points in blocks, in memory that does not grow with the sample. */
#ifndef TR_SAMPLING_SAMPLER_H
#define TR_SAMPLING_SAMPLER_H

#include <tailrank/model.h>
#include <tailrank/random.h>

typedef struct {
    size_t offset; /* of its first point, in the round */
    size_t count;
    size_t worker;   /* below tr_threads_get() */
    const double *y; /* outputs x count */
} tr_sampled_block;

typedef struct {
    /* Gets each block once: in any order and thread, if the model is concurrent. */
    void (*visit)(void *context, const tr_sampled_block *block);
    /* May be NULL. Called in the caller's thread after each round of `count` points. Rounds come in
     * order. Their sizes follow the clock, so no result may depend on them. */
    void (*end_round)(void *context, size_t count);
    void *context;
} tr_sample_visitor;

/* The most points in a block, and in a round. */
size_t tr_sampler_block(const tr_model *model);
size_t tr_sampler_round(const tr_model *model);

/* TR_INVALID where there is nothing to sample. */
tr_status tr_sampler_check(const tr_model *model, uint64_t samples);
/* Evaluates the model at the stream's first `samples` normal points. */
tr_status tr_sampler_run(const tr_model *model, tr_stream stream, uint64_t samples,
                         tr_progress progress, tr_sample_visitor visitor);

#endif
