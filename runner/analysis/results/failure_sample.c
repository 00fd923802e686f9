#include "analysis/results/failure_sample.h"

#include <math.h>
#include <string.h>

enum {
    MOST_POINTS = 4000,
    FEWEST_POINTS = 200,
    NUMBERS_IN_ALL = 1 << 23
};

size_t failure_sample_limit(const study_spec *study) {
    const size_t sources = 1 + (study->builds_lra + study->builds_pce) * study->design.size_count;
    const size_t numbers = study->inputs.dimension + study->output_count + 1;
    return CLAMP(NUMBERS_IN_ALL / (sources * MAX(study->event_count, 1) * numbers), FEWEST_POINTS,
                 MOST_POINTS);
}

failure_sample failure_sample_new(const study_spec *study, size_t count, size_t dimension,
                                  const double *u, const double *weights) {
    const failure_sample sample = {count, dimension, g_new(double, count *dimension),
                                   g_new(double, count * study->output_count),
                                   g_new(double, count)};
    if (u && count * dimension > 0) {
        memcpy(sample.u, u, count * dimension * sizeof *u);
    }
    for (size_t k = 0; k < count * study->output_count; k++) {
        sample.y[k] = NAN;
    }
    for (size_t k = 0; k < count; k++) {
        sample.weights[k] = weights ? weights[k] : 1;
    }
    return sample;
}

void failure_sample_clear(failure_sample *sample) {
    g_free(sample->u);
    g_free(sample->y);
    g_free(sample->weights);
    *sample = (failure_sample){0};
}

struct failure_log {
    const study_spec *study;
    size_t dimension, most;
    GArray **runs; /* for each event, run after run: its u, and then its y */
};

static size_t width_of(const failure_log *log) {
    return log->dimension + log->study->output_count;
}

static const double *run_at(const failure_log *log, size_t event, size_t run) {
    return &g_array_index(log->runs[event], double, run *width_of(log));
}

failure_log *failure_log_new(const study_spec *study, size_t dimension, size_t most) {
    failure_log *log = g_new(failure_log, 1);
    *log = (failure_log){study, dimension, most, g_new(GArray *, study->event_count)};
    for (size_t e = 0; e < study->event_count; e++) {
        log->runs[e] = g_array_new(FALSE, FALSE, sizeof(double));
    }
    return log;
}

void failure_log_free(failure_log *log) {
    for (size_t e = 0; e < log->study->event_count; e++) {
        g_array_unref(log->runs[e]);
    }
    g_free(log->runs);
    g_free(log);
}

void failure_log_offer(failure_log *log, size_t event, size_t count, const double *u,
                       const double *y, const double *response) {
    GArray *runs = log->runs[event];
    for (size_t k = 0; k < count && runs->len < log->most * width_of(log); k++) {
        if (!(tr_event_margin(&log->study->events[event].event, response[k]) <= 0)) {
            continue;
        }
        for (size_t i = 0; i < log->dimension; i++) {
            g_array_append_val(runs, u[i * count + k]);
        }
        for (size_t i = 0; i < log->study->output_count; i++) {
            g_array_append_val(runs, y[i * count + k]);
        }
    }
}

static void copy_outputs(const failure_log *log, const double *run, const failure_sample *sample,
                         size_t point) {
    for (size_t i = 0; i < log->study->output_count; i++) {
        sample->y[i * sample->count + point] = run[log->dimension + i];
    }
}

failure_sample failure_log_sample(const failure_log *log, size_t event) {
    const size_t count = log->runs[event]->len / width_of(log);
    const failure_sample sample = failure_sample_new(log->study, count, log->dimension, NULL, NULL);
    for (size_t k = 0; k < count; k++) {
        const double *run = run_at(log, event, k);
        for (size_t i = 0; i < log->dimension; i++) {
            sample.u[i * count + k] = run[i];
        }
        copy_outputs(log, run, &sample, k);
    }
    return sample;
}

/* GLib's g_double_hash may drop the fraction, which leaves standard normal values ten hashes. */
static guint hash_bits(const void *value) {
    uint64_t bits = 0;
    memcpy(&bits, value, sizeof bits);
    return (guint)(bits ^ (bits >> 32));
}

/* Sampled points are told apart by their first coordinate. */
void failure_log_fill(const failure_log *log, size_t event, const failure_sample *sample) {
    g_autoptr(GHashTable) by_first = g_hash_table_new(hash_bits, g_double_equal);
    for (size_t run = 0; run < log->runs[event]->len / width_of(log); run++) {
        g_hash_table_add(by_first, &g_array_index(log->runs[event], double, run *width_of(log)));
    }
    for (size_t k = 0; k < sample->count; k++) {
        const double *run = g_hash_table_lookup(by_first, &sample->u[k]);
        if (run) {
            copy_outputs(log, run, sample, k);
        }
    }
}
