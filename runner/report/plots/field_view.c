#include "report/plots/field_view.h"

#include <math.h>

enum {
    LINE_CELLS = 1500,
    PLANE_CELLS = 64,
    SPACE_CELLS = 11,
    NEIGHBOURS = 8 /* with fewer, stripes open between the rows of a mesh of long elements */
};

/* Of the distance to those neighbours: enough to reach the corners of a square cell. */
static const double reach_share = 0.7;

static void find_axes(const input_field *field, field_view *view) {
    for (size_t a = 0; a < field->axes; a++) {
        const double *coordinates = field->coordinates + a * field->point_count;
        double low = coordinates[0];
        double high = low;
        for (size_t k = 1; k < field->point_count; k++) {
            low = fmin(low, coordinates[k]);
            high = fmax(high, coordinates[k]);
        }
        if (high > low || (a + 1 == field->axes && view->axis_count == 0)) {
            view->low[view->axis_count] = low;
            view->high[view->axis_count] = high;
            view->axes[view->axis_count++] = a;
        }
    }
}

/* From 0 to 1. */
static double scaled(const field_view *view, const field_spot *spot, size_t axis) {
    const double span = view->high[axis] / 2 - view->low[axis] / 2;
    return span > 0 ? (spot->at[axis] / 2 - view->low[axis] / 2) / span : 0;
}

/* Keeps one point in each cell of a grid, in the order of the cells: the first axis fastest. */
static GArray *thin(const input_field *field, const field_view *view, size_t cells) {
    size_t total = 1;
    for (size_t a = 0; a < view->axis_count; a++) {
        total *= cells;
    }
    g_autofree field_spot *kept = g_new0(field_spot, total);
    g_autofree double *offsets = g_new0(double, total); /* from the centre, plus 1; 0 for none */
    for (size_t k = 0; k < field->point_count; k++) {
        field_spot spot = {.point = k};
        size_t cell = 0;
        double offset = 1;
        for (size_t a = view->axis_count; a-- > 0;) {
            spot.at[a] = field->coordinates[view->axes[a] * field->point_count + k];
            const double place = scaled(view, &spot, a) * (double)(cells - 1);
            cell = cell * cells + (size_t)round(place);
            offset += fabs(place - round(place));
        }
        if (offsets[cell] == 0 || offset < offsets[cell]) {
            kept[cell] = spot;
            offsets[cell] = offset;
        }
    }
    GArray *spots = g_array_new(FALSE, FALSE, sizeof(field_spot));
    for (size_t cell = 0; cell < total; cell++) {
        if (offsets[cell] > 0) {
            g_array_append_val(spots, kept[cell]);
        }
    }
    return spots;
}

/* places: x and y of each point, from 0 to 1. */
static double squared_distance(const double *places, size_t k, double x, double y) {
    const double across = places[2 * k] - x;
    const double up = places[2 * k + 1] - y;
    return across * across + up * up;
}

static double squared_reach(const double *places, size_t count, size_t own) {
    double nearest[NEIGHBOURS + 1]; /* rising; the first is the point itself */
    size_t known = 0;
    for (size_t k = 0; k < count; k++) {
        const double distance = squared_distance(places, k, places[2 * own], places[2 * own + 1]);
        if (known > NEIGHBOURS && distance >= nearest[NEIGHBOURS]) {
            continue;
        }
        size_t slot = known > NEIGHBOURS ? NEIGHBOURS : known++;
        for (; slot > 0 && nearest[slot - 1] > distance; slot--) {
            nearest[slot] = nearest[slot - 1];
        }
        nearest[slot] = distance;
    }
    return known > 0 ? reach_share * reach_share * nearest[known - 1] : 0;
}

/* Each pixel shows the nearest point, so holes and slopes keep their outline. */
static GArray *raster(const field_view *view, const GArray *points) {
    const size_t count = points->len;
    g_autofree double *places = g_new0(double, 2 * count);
    g_autofree double *reaches = g_new0(double, count);
    for (size_t i = 0; i < 2 * count; i++) {
        places[i] = scaled(view, &g_array_index(points, field_spot, i / 2), i % 2);
    }
    for (size_t k = 0; k < count; k++) {
        reaches[k] = squared_reach(places, count, k);
    }
    GArray *pixels = g_array_new(FALSE, FALSE, sizeof(field_spot));
    for (int row = 0; row < PLANE_CELLS; row++) {
        for (int column = 0; column < PLANE_CELLS; column++) {
            const double x = column / (PLANE_CELLS - 1.0);
            const double y = row / (PLANE_CELLS - 1.0);
            field_spot pixel = {{view->low[0] * (1 - x) + view->high[0] * x,
                                 view->low[1] * (1 - y) + view->high[1] * y},
                                NO_POINT};
            double least = HUGE_VAL;
            for (size_t k = 0; k < count; k++) {
                const double distance = squared_distance(places, k, x, y);
                if (distance < least && distance <= reaches[k]) {
                    least = distance;
                    pixel.point = g_array_index(points, field_spot, k).point;
                }
            }
            g_array_append_val(pixels, pixel);
        }
    }
    return pixels;
}

/* The viewer of field_space.gp looks from high x, low y and high z. */
static int compare_depth(const void *left, const void *right, void *view) {
    const field_spot *const spots[2] = {left, right};
    double nearness[2];
    for (size_t i = 0; i < 2; i++) {
        nearness[i] = 0.5 * scaled(view, spots[i], 0) - 0.85 * scaled(view, spots[i], 1) +
                      0.5 * scaled(view, spots[i], 2);
    }
    return (nearness[0] > nearness[1]) - (nearness[0] < nearness[1]);
}

field_view field_view_of(const input_field *field) {
    field_view view = {0};
    find_axes(field, &view);
    if (view.axis_count == 2) {
        g_autoptr(GArray) points = thin(field, &view, PLANE_CELLS);
        view.spots = raster(&view, points);
    } else {
        view.spots = thin(field, &view, view.axis_count == 1 ? LINE_CELLS : SPACE_CELLS);
    }
    if (view.axis_count == 3) {
        g_array_sort_with_data(view.spots, compare_depth, &view);
    }
    return view;
}

void field_view_clear(field_view *view) {
    g_array_unref(view->spots);
}
