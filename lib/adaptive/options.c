#include <tailrank/adaptive.h>

tr_adaptive_options tr_adaptive_defaults(size_t budget) {
    return (tr_adaptive_options){.budget = budget, .stream = tr_stream_from_seed(1)};
}
