/* The adaptive method's Gaussian process in a saved file: the fields of tr_gp_parts, and from
 * format 2 on what <tailrank/gp.h> adds to them, where there is any. */
#include "base/limits.h"
#include "study/saved/saved_section.h"

#include <float.h>
#include <math.h>
#include <tailrank/gp.h>

static const char *const space_names[] = {"standard", "physical", "logarithmic", NULL};
static const char *const extreme_names[] = {"min", "max", "absmax", NULL};
static const char *const joining_names[] = {"boundary", "min", "max", NULL};

#define PLAIN_KEYS                                                                                 \
    "size", "space", "centres", "scales", "knees", "weights", "warp", "shape", "constant",         \
        "directions", "effects", "points", "coefficients", "rounding", "lowest", "highest",        \
        "take", "elements"

enum {
    ROUNDING_NUMBERS = 3, /* origin, step and digits */
    WARP_NUMBERS = 4,
    SHAPE_NUMBERS = 6,
    VECTORS = 4 /* centres, scales, knees and weights */
};

static void append_rows(GString *text, const char *key, size_t rows, size_t count,
                        const double *values) {
    g_string_append_printf(text, "  %s:\n", key);
    for (size_t row = 0; row < rows; row++) {
        saved_append_list(text, "    - ", count, values + row * count);
    }
}

static bool read_rows(const node *list, size_t rows, size_t count, double *values) {
    bool sound = saved_check_list(list, rows);
    for (size_t row = 0; sound && row < rows; row++) {
        sound = read_number_list(list->items[row], count, values + row * count);
    }
    return sound;
}

static size_t element_width(const tr_gp *gp) {
    const tr_gp_parts parts = tr_gp_describe(gp);
    return 1 + TR_GP_DEGREE * parts.inputs + parts.count;
}

static void format_steps(GString *text, const tr_gp *gp) {
    double origin = 0;
    double step = 0;
    unsigned digits = 0;
    tr_gp_get_rounding(gp, &origin, &step, &digits);
    if (step > 0 || digits > 0) {
        saved_append_list(text, "  rounding: ", ROUNDING_NUMBERS, (double[]){origin, step, digits});
    }
    double lowest = 0;
    double highest = 0;
    tr_gp_get_range(gp, &lowest, &highest);
    if (isfinite(lowest)) {
        saved_append_list(text, "  lowest: ", 1, &lowest);
    }
    if (isfinite(highest)) {
        saved_append_list(text, "  highest: ", 1, &highest);
    }
}

static void format_plain(GString *text, const tr_gp *gp) {
    const tr_gp_parts parts = tr_gp_describe(gp);
    const tr_gp_warp warp = parts.warp;
    const tr_gp_shape shape = parts.shape;
    g_string_append_printf(text, "  size: %zu\n  space: %s\n", parts.count,
                           space_names[parts.space]);
    saved_append_list(text, "  centres: ", parts.inputs, parts.centres);
    saved_append_list(text, "  scales: ", parts.inputs, parts.scales);
    saved_append_list(text, "  knees: ", parts.inputs, parts.knees);
    saved_append_list(text, "  weights: ", parts.inputs, parts.metric.weights);
    saved_append_list(text, "  warp: ", WARP_NUMBERS,
                      (double[]){warp.centre, warp.width, warp.offset, warp.scale});
    saved_append_list(text, "  shape: ", SHAPE_NUMBERS,
                      (double[]){shape.quadratic, shape.cubic, shape.smooth, shape.smooth_rate,
                                 shape.rough, shape.rough_rate});
    saved_append_list(text, "  constant: ", 1, &parts.constant);
    if (parts.metric.ridges > 0) {
        append_rows(text, "directions", parts.metric.ridges, parts.inputs, parts.metric.directions);
    }
    append_rows(text, "effects", TR_GP_DEGREE, parts.inputs, parts.effects);
    append_rows(text, "points", parts.inputs, parts.count, parts.points);
    saved_append_list(text, "  coefficients: ", parts.count, parts.coefficients);
    format_steps(text, gp);
    tr_take take = TR_TAKE_MIN;
    const double *elements = NULL;
    const size_t length = tr_gp_get_series(gp, &take, &elements);
    if (length > 0) {
        g_string_append_printf(text, "  take: %s\n", extreme_names[take]);
        append_rows(text, "elements", length, element_width(gp), elements);
    }
}

void saved_gp_format(GString *text, const tr_gp *gp) {
    g_string_append(text, "gp:\n");
    format_plain(text, gp);
    tr_gp_joining joining = TR_GP_BY_BOUNDARY;
    const tr_gp *pieces[TR_GP_MAX_PIECES];
    const size_t count = tr_gp_get_pieces(gp, &joining, pieces);
    if (count > 0) {
        g_string_append_printf(text, "  joining: %s\n  pieces:\n", joining_names[joining]);
    }
    for (size_t piece = 0; piece < count; piece++) {
        g_autoptr(GString) inner = g_string_new(NULL);
        format_plain(inner, pieces[piece]);
        g_string_truncate(inner, inner->len - 1);
        g_string_replace(inner, "\n", "\n    ", 0);
        g_string_append_printf(text, "    - %s\n", g_strchug(inner->str));
    }
}

/* They are optional. room: TR_GP_MAX_RIDGES x inputs. */
static bool read_directions(const node *list, double *room, tr_gp_parts *parts) {
    parts->metric.ridges = list ? MIN(list->count, TR_GP_MAX_RIDGES) : 0;
    parts->metric.directions = room;
    return !list || read_rows(list, parts->metric.ridges, parts->inputs, room);
}

/* room: for every array of the parts. */
static bool read_parts(const node *section, double *room, tr_gp_parts *parts) {
    static const char *const vector_keys[VECTORS] = {"centres", "scales", "knees", "weights"};
    const double **vectors[VECTORS] = {&parts->centres, &parts->scales, &parts->knees,
                                       &parts->metric.weights};
    bool sound = true;
    for (size_t v = 0; v < VECTORS; v++, room += parts->inputs) {
        sound =
            sound && read_number_list(node_require(section, vector_keys[v]), parts->inputs, room);
        *vectors[v] = room;
    }
    sound = sound && read_directions(node_get(section, "directions"), room, parts);
    room += TR_GP_MAX_RIDGES * parts->inputs;
    double *points = room + TR_GP_DEGREE * parts->inputs;
    double *coefficients = points + parts->inputs * parts->count;
    double warp[WARP_NUMBERS] = {0};
    double shape[SHAPE_NUMBERS] = {0};
    int space = 0;
    sound = sound && read_choice(node_require(section, "space"), space_names, &space) &&
            read_number_list(node_require(section, "warp"), WARP_NUMBERS, warp) &&
            read_number_list(node_require(section, "shape"), SHAPE_NUMBERS, shape) &&
            read_number_list(node_require(section, "constant"), 1, &parts->constant) &&
            read_rows(node_require(section, "effects"), TR_GP_DEGREE, parts->inputs, room) &&
            read_rows(node_require(section, "points"), parts->inputs, parts->count, points) &&
            read_number_list(node_require(section, "coefficients"), parts->count, coefficients);
    parts->space = (tr_gp_space)space;
    parts->warp = (tr_gp_warp){warp[0], warp[1], warp[2], warp[3]};
    parts->shape = (tr_gp_shape){shape[0], shape[1], shape[2], shape[3], shape[4], shape[5]};
    parts->effects = room;
    parts->points = points;
    parts->coefficients = coefficients;
    return sound;
}

static bool check_status(const node *at, tr_status status) {
    if (status != TR_OK) {
        node_fault(at, "%s", tr_error_message());
    }
    return status == TR_OK;
}

static bool read_rounding(const node *list, tr_gp *gp) {
    double numbers[ROUNDING_NUMBERS] = {0};
    if (!read_number_list(list, ROUNDING_NUMBERS, numbers)) {
        return false;
    }
    const double digits = numbers[2];
    if (digits != floor(digits) || digits < 0 || digits > DBL_DIG) {
        node_fault(list, "the digits must be a whole number from 0 to %d, not %g", DBL_DIG, digits);
        return false;
    }
    return check_status(list, tr_gp_set_rounding(gp, numbers[0], numbers[1], (unsigned)digits));
}

static bool read_range(const node *section, tr_gp *gp) {
    const node *lowest = node_get(section, "lowest");
    const node *highest = node_get(section, "highest");
    double range[] = {-INFINITY, INFINITY};
    return (!lowest || read_number_list(lowest, 1, &range[0])) &&
           (!highest || read_number_list(highest, 1, &range[1])) &&
           check_status(highest ? highest : section, tr_gp_set_range(gp, range[0], range[1]));
}

static bool read_series(const node *section, tr_gp *gp) {
    const node *list = node_require(section, "elements");
    int take = 0;
    if (!list || !read_choice(node_require(section, "take"), extreme_names, &take)) {
        return false;
    }
    const size_t length = MAX(1, list->count);
    g_autofree double *rows = g_try_malloc_n(length, element_width(gp) * sizeof *rows);
    if (!rows) {
        node_fault(list, "there is not enough memory for %zu elements", length);
        return false;
    }
    return read_rows(list, length, element_width(gp), rows) &&
           check_status(list, tr_gp_set_series(gp, (tr_take)take, length, rows));
}

static bool read_additions(const node *section, tr_gp *gp) {
    const node *rounding = node_get(section, "rounding");
    const bool has_series = node_get(section, "take") || node_get(section, "elements");
    return (!rounding || read_rounding(rounding, gp)) && read_range(section, gp) &&
           (!has_series || read_series(section, gp));
}

static tr_gp *read_plain(const node *section, const char *const *keys, const input_space *inputs) {
    tr_gp_parts parts = {.inputs = inputs->model_dimension};
    if (!read_keys(section, keys) || !read_size(node_require(section, "size"), 0,
                                                MAX_DESIGN_VALUES / parts.inputs, &parts.count)) {
        return NULL;
    }
    g_autofree double *room =
        g_try_new(double, (VECTORS + TR_GP_MAX_RIDGES + TR_GP_DEGREE + parts.count) * parts.inputs +
                              parts.count);
    tr_gp *gp = NULL;
    if (!room) {
        node_fault(section, "there is not enough memory for %zu points", parts.count);
    } else if (read_parts(section, room, &parts) &&
               check_status(section, tr_gp_create(&parts, inputs->joint, &gp)) &&
               !read_additions(section, gp)) {
        g_clear_pointer(&gp, tr_gp_free);
    }
    return gp;
}

static bool read_pieces(const node *section, const input_space *inputs, tr_gp *gp) {
    const node *list = node_require(section, "pieces");
    const size_t count = list ? CLAMP(list->count, 2, TR_GP_MAX_PIECES) : 0;
    int joining = 0;
    if (!read_choice(node_require(section, "joining"), joining_names, &joining) ||
        !saved_check_list(list, count)) {
        return false;
    }
    tr_gp *pieces[TR_GP_MAX_PIECES];
    bool sound = true;
    for (size_t piece = 0; piece < count; piece++) {
        pieces[piece] = read_plain(list->items[piece], WORDS(PLAIN_KEYS), inputs);
        sound = sound && pieces[piece];
    }
    /* It frees the pieces if one is missing, whose fault is on record. */
    const tr_status status = tr_gp_set_pieces(gp, (tr_gp_joining)joining, count, pieces);
    return sound && check_status(list, status);
}

tr_gp *saved_gp_read(const node *section, const input_space *inputs) {
    tr_gp *gp = read_plain(section, WORDS(PLAIN_KEYS, "joining", "pieces"), inputs);
    if (gp && (node_get(section, "joining") || node_get(section, "pieces")) &&
        !read_pieces(section, inputs, gp)) {
        g_clear_pointer(&gp, tr_gp_free);
    }
    return gp;
}
