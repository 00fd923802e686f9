/* Points are sorted by their projection on one direction, so a search looks at a narrow window. */
#include "store/near_points.h"

#include <float.h>
#include <math.h>

/* Of an input's spread. Root finding and factorisations carry rounding up to some 1e-12, and the
 * smallest step of a finite difference is a million times that. */
static const double TOLERANCE = 1e-10;
static const double LAST_BITS = 4 * DBL_EPSILON;

typedef struct {
    double key;
    int64_t id;
} entry;

struct near_points {
    size_t width;
    input_range *ranges;
    double *weights;
    GArray *entries;
    bool is_sorted;
};

static double spread_of(const input_range *range) {
    const double spread = range->high - range->low;
    return isfinite(spread) ? spread : 0;
}

/* Near a bound of zero, values far below the spread are still different values. */
static double tolerance_at(const input_range *range, double value) {
    const bool spans_zero = range->low < 0 && range->high > 0;
    const double scale = spans_zero ? spread_of(range) : MIN(spread_of(range), fabs(value));
    return TOLERANCE * scale + LAST_BITS * fabs(value);
}

near_points *near_points_new(size_t width, input_range *ranges) {
    near_points *index = g_new(near_points, 1);
    *index = (near_points){.width = width,
                           .ranges = ranges,
                           .weights = g_new(double, width),
                           .entries = g_array_new(FALSE, FALSE, sizeof(entry))};
    for (size_t i = 0; i < width; i++) {
        /* Unequal, so that the points of a grid or of a gradient do not share a key. */
        const double weight = sqrt(2 + (double)i) / spread_of(&ranges[i]);
        index->weights[i] = isfinite(weight) ? weight : 0;
    }
    return index;
}

void near_points_free(near_points *index) {
    g_free(index->ranges);
    g_free(index->weights);
    g_array_unref(index->entries);
    g_free(index);
}

/* *reach is how far the key of a near point can lie from this one's. */
static double project(const near_points *index, const double *point, double *reach) {
    double key = 0;
    *reach = 0;
    for (size_t i = 0; i < index->width; i++) {
        if (index->weights[i] > 0) {
            key += index->weights[i] * (point[i] - index->ranges[i].low);
            *reach += index->weights[i] * tolerance_at(&index->ranges[i], point[i]) +
                      LAST_BITS * fabs(key);
        }
    }
    return key;
}

void near_points_add(near_points *index, const double *point, int64_t id) {
    double reach = 0;
    const entry added = {project(index, point, &reach), id};
    if (isfinite(added.key)) {
        g_array_append_val(index->entries, added);
        index->is_sorted = false;
    }
}

static int compare_keys(const void *left, const void *right) {
    const double a = ((const entry *)left)->key;
    const double b = ((const entry *)right)->key;
    return (a > b) - (a < b);
}

GArray *near_points_candidates(near_points *index, const double *point) {
    if (!index->is_sorted) {
        g_array_sort(index->entries, compare_keys);
        index->is_sorted = true;
    }
    double reach = 0;
    const double key = project(index, point, &reach);
    guint first = 0;
    for (guint end = index->entries->len; first < end;) {
        const guint middle = first + (end - first) / 2;
        if (g_array_index(index->entries, entry, middle).key < key - reach) {
            first = middle + 1;
        } else {
            end = middle;
        }
    }
    GArray *ids = g_array_new(FALSE, FALSE, sizeof(int64_t));
    for (guint i = first;
         i < index->entries->len && g_array_index(index->entries, entry, i).key <= key + reach;
         i++) {
        g_array_append_val(ids, g_array_index(index->entries, entry, i).id);
    }
    return ids;
}

double near_points_distance(const near_points *index, const double *point, const double *other) {
    double distance = 0;
    for (size_t i = 0; i < index->width; i++) {
        if (point[i] != other[i]) {
            distance = MAX(distance,
                           fabs(point[i] - other[i]) / tolerance_at(&index->ranges[i], point[i]));
        }
    }
    return distance;
}
