/* Experimental designs in standard space. */
#ifndef TAILRANK_DESIGN_H
#define TAILRANK_DESIGN_H

#include <tailrank/random.h>

enum {
    TR_SOBOL_MAX_DIMENSION = 2000
};

typedef enum {
    TR_DESIGN_SOBOL, /* unscrambled, without its first point; ignores the stream */
    TR_DESIGN_LHS,   /* exact where each size is a multiple of the last; else as near as can be */
    TR_DESIGN_RANDOM
} tr_design_method;

/* Nested designs: the first sizes[s] points are design s, and they stay the same when later sizes
 * are added. sizes: size_count, rising; u: dimension x the last size. */
TR_API tr_status tr_design_generate(tr_design_method method, tr_stream stream, size_t dimension,
                                    size_t size_count, const size_t *sizes, double *u);

#endif
