/* What the opaque options and results hold. */
#ifndef TR_RELIABILITY_HANDLES_H
#define TR_RELIABILITY_HANDLES_H

#include <tailrank/reliability_methods.h>

#include "reliability/failures.h"
#include "reliability/region_search.h"

struct tr_reliability_options {
    tr_form_options form; /* its limit on the runs is that of every method */
    uint64_t samples;
    double cov;
    tr_stream stream;
    tr_progress progress;
    tr_search_listener listener;
    bool discrete;
    size_t kept_failures;
};

struct tr_reliability_result {
    tr_method method;
    size_t inputs;
    tr_estimate estimate, hohenbichler;
    tr_design_point point;
    bool has_point;
    tr_failures failures;
};

#endif
