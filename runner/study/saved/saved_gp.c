/* The adaptive method's Gaussian process in a saved file: the fields of tr_gp_parts. */
#include "base/limits.h"
#include "study/saved/saved_section.h"

static const char *const space_names[] = {"standard", "physical", "logarithmic", NULL};

enum {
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

void saved_gp_format(GString *text, const tr_gp *gp) {
    const tr_gp_parts parts = tr_gp_describe(gp);
    const tr_gp_warp warp = parts.warp;
    const tr_gp_shape shape = parts.shape;
    g_string_append_printf(text, "gp:\n  size: %zu\n  space: %s\n", parts.count,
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

tr_gp *saved_gp_read(const node *section, const input_space *inputs) {
    tr_gp_parts parts = {.inputs = inputs->model_dimension};
    if (!read_keys(section,
                   WORDS("size", "space", "centres", "scales", "knees", "weights", "warp", "shape",
                         "constant", "directions", "effects", "points", "coefficients")) ||
        !read_size(node_require(section, "size"), 0, MAX_DESIGN_VALUES / parts.inputs,
                   &parts.count)) {
        return NULL;
    }
    g_autofree double *room =
        g_try_new(double, (VECTORS + TR_GP_MAX_RIDGES + TR_GP_DEGREE + parts.count) * parts.inputs +
                              parts.count);
    tr_gp *gp = NULL;
    if (!room) {
        node_fault(section, "there is not enough memory for %zu points", parts.count);
    } else if (read_parts(section, room, &parts) &&
               tr_gp_create(&parts, inputs->joint, &gp) != TR_OK) {
        node_fault(section, "%s", tr_error_message());
    }
    return gp;
}
