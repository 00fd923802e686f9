#include "core/error.h"
#include "core/memory.h"
#include "surrogate/fitters.h"

tr_status tr_lra_fitter_create(tr_lra_fitter **fitter) {
    *fitter = TR_NEW(tr_lra_fitter, 1);
    if (*fitter == NULL) {
        return TR_FAIL_MEMORY();
    }
    (*fitter)->options = tr_lra_defaults();
    return TR_OK;
}

void tr_lra_fitter_free(tr_lra_fitter *fitter) {
    free(fitter);
}

void tr_lra_fitter_set_ranks(tr_lra_fitter *fitter, size_t min_rank, size_t max_rank) {
    fitter->options.min_rank = min_rank;
    fitter->options.max_rank = max_rank;
}

void tr_lra_fitter_set_degrees(tr_lra_fitter *fitter, size_t min_degree, size_t max_degree) {
    fitter->options.min_degree = min_degree;
    fitter->options.max_degree = max_degree;
}

void tr_lra_fitter_set_sweeps(tr_lra_fitter *fitter, size_t max_iterations, double tolerance) {
    fitter->options.max_iterations = max_iterations;
    fitter->options.tolerance = tolerance;
}

void tr_lra_fitter_set_transform(tr_lra_fitter *fitter, bool choose_transform) {
    fitter->options.choose_transform = choose_transform;
}

void tr_lra_fitter_set_stream(tr_lra_fitter *fitter, tr_stream stream) {
    fitter->options.stream = stream;
}

void tr_lra_fitter_set_progress(tr_lra_fitter *fitter, tr_progress progress) {
    fitter->options.progress = progress;
}

double tr_lra_fitter_cv_error(const tr_lra_fitter *fitter) {
    return fitter->quality.cv_error;
}

double tr_lra_fitter_empirical_error(const tr_lra_fitter *fitter) {
    return fitter->quality.empirical_error;
}

bool tr_lra_fitter_converged(const tr_lra_fitter *fitter) {
    return fitter->quality.converged;
}

tr_status tr_lra_fit(const tr_training_set *data, const tr_lra_options *options, tr_lra **lra,
                     tr_lra_quality *quality) {
    tr_lra_fitter fitter = {.options = *options};
    const tr_status status = tr_lra_fitter_fit(&fitter, data, lra);
    *quality = fitter.quality;
    return status;
}
