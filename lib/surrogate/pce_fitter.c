#include "core/error.h"
#include "core/memory.h"
#include "surrogate/fitters.h"

tr_status tr_pce_fitter_create(tr_pce_fitter **fitter) {
    *fitter = TR_NEW(tr_pce_fitter, 1);
    if (*fitter == NULL) {
        return TR_FAIL_MEMORY();
    }
    (*fitter)->options = tr_pce_defaults();
    return TR_OK;
}

void tr_pce_fitter_free(tr_pce_fitter *fitter) {
    if (fitter != NULL) {
        free(fitter->norms);
        free(fitter);
    }
}

void tr_pce_fitter_set_degrees(tr_pce_fitter *fitter, size_t min_degree, size_t max_degree) {
    fitter->options.min_degree = min_degree;
    fitter->options.max_degree = max_degree;
}

void tr_pce_fitter_set_memory(tr_pce_fitter *fitter, size_t max_bytes) {
    fitter->options.max_bytes = max_bytes;
}

void tr_pce_fitter_set_transform(tr_pce_fitter *fitter, bool choose_transform) {
    fitter->options.choose_transform = choose_transform;
}

void tr_pce_fitter_set_progress(tr_pce_fitter *fitter, tr_progress progress) {
    fitter->options.progress = progress;
}

tr_status tr_pce_fitter_set_norms(tr_pce_fitter *fitter, size_t count, const double *q) {
    double *norms = TR_NEW(double, count);
    if (norms == NULL) {
        return TR_FAIL_MEMORY();
    }
    for (size_t j = 0; j < count; j++) {
        norms[j] = q[j];
    }
    free(fitter->norms);
    fitter->options.q = fitter->norms = norms;
    fitter->options.q_count = count;
    return TR_OK;
}

double tr_pce_fitter_loo_error(const tr_pce_fitter *fitter) {
    return fitter->outcome.quality.loo_error;
}

double tr_pce_fitter_empirical_error(const tr_pce_fitter *fitter) {
    return fitter->outcome.quality.empirical_error;
}

size_t tr_pce_fitter_degree(const tr_pce_fitter *fitter) {
    return fitter->outcome.quality.degree;
}

double tr_pce_fitter_norm(const tr_pce_fitter *fitter) {
    return fitter->outcome.quality.q;
}

size_t tr_pce_fitter_points(const tr_pce_fitter *fitter) {
    return fitter->outcome.points;
}

size_t tr_pce_fitter_skipped(const tr_pce_fitter *fitter, size_t *degree, double *q) {
    *degree = fitter->outcome.quality.skipped_degree;
    *q = fitter->outcome.quality.skipped_q;
    return fitter->outcome.quality.skipped_bases;
}

tr_status tr_pce_fit(const tr_training_set *data, const tr_pce_options *options, tr_pce **pce,
                     tr_pce_quality *quality) {
    tr_pce_fitter fitter = {.options = *options};
    const tr_status status = tr_pce_fitter_fit(&fitter, data, pce);
    *quality = fitter.outcome.quality;
    return status;
}
