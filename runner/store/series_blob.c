#include "store/series_blob.h"

#include <string.h>

GArray *series_to_blob(const output_series *series, size_t count) {
    GArray *blob = g_array_new(FALSE, FALSE, sizeof(double));
    for (size_t i = 0; i < count; i++) {
        const guint length = (guint)series[i].length;
        const guint along = series[i].along ? length : 0;
        const double lengths[] = {length, along};
        g_array_append_vals(blob, lengths, G_N_ELEMENTS(lengths));
        g_array_append_vals(blob, series[i].values, length);
        g_array_append_vals(blob, series[i].along, along);
    }
    return blob;
}

output_series *series_from_blob(const void *blob, size_t bytes, size_t count) {
    output_series *series = g_new0(output_series, count);
    const char *at = blob;
    const char *end = at + bytes;
    double lengths[2];
    for (size_t i = 0; i < count && (size_t)(end - at) >= sizeof lengths; i++) {
        memcpy(lengths, at, sizeof lengths);
        at += sizeof lengths;
        if (!(lengths[0] >= 0 && (lengths[1] == 0 || lengths[1] == lengths[0]) &&
              (lengths[0] + lengths[1]) * sizeof(double) <= (double)(end - at))) {
            break;
        }
        series[i].length = (size_t)lengths[0];
        const size_t size = series[i].length * sizeof(double);
        series[i].values = g_memdup2(at, size);
        series[i].along = lengths[1] > 0 ? g_memdup2(at + size, size) : NULL;
        at += lengths[1] > 0 ? 2 * size : size;
    }
    return series;
}

output_series *series_copy(const output_series *series, const size_t *sources, size_t count) {
    output_series *copy = series ? g_new0(output_series, count) : NULL;
    for (size_t i = 0; copy && i < count; i++) {
        const output_series *source = &series[sources ? sources[i] : i];
        copy[i].length = source->length;
        copy[i].values = g_memdup2(source->values, source->length * sizeof(double));
        copy[i].along = g_memdup2(source->along, source->length * sizeof(double));
    }
    return copy;
}

void series_free(output_series *series, size_t count) {
    for (size_t i = 0; series && i < count; i++) {
        g_free(series[i].values);
        g_free(series[i].along);
    }
    g_free(series);
}
