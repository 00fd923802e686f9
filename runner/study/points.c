#include "study/points.h"

#include "base/fault.h"
#include "base/limits.h"
#include "formats/csv.h"
#include "study/sections.h"

#include <math.h>
#include <string.h>

/* How closely a file must repeat a constant: programs print six digits by default. */
static const double constant_tolerance = 1e-5;

typedef struct {
    const char *path;
    const input_space *inputs;
    size_t output_count; /* whose columns follow the inputs' */
    const study_output *outputs;
    bool allows_failures;
} table_request;

static bool read_row(const table_request *request, csv_reader *reader, size_t stride,
                     double *values, GError **error) {
    const input_space *inputs = request->inputs;
    for (size_t c = 0; c < inputs->model_count + request->output_count; c++) {
        const study_input *input = c < inputs->model_count ? inputs->of_model[c] : NULL;
        double *value = &values[c * stride];
        if (input && !csv_has(reader, c)) {
            *value = input->value;
        } else if (!csv_number(reader, c, value, error)) {
            return false;
        } else if (isnan(*value) && (input || !request->allows_failures)) {
            return FAULT(
                error, FAULT_INPUT, "%s:%d: the column %s has no number%s", request->path,
                csv_line(reader),
                input ? input->name : request->outputs[c - inputs->model_count].name,
                input ? "" : "; if the run failed, 'model: {on_failure: skip}' counts it as such");
        }
    }
    return true;
}

static csv_column *list_columns(const table_request *request) {
    const input_space *inputs = request->inputs;
    csv_column *columns = g_new(csv_column, inputs->model_count + request->output_count);
    for (size_t i = 0; i < inputs->model_count; i++) {
        const study_input *input = inputs->of_model[i];
        columns[i] = (csv_column){input->name, input->is_constant, input->unit};
    }
    for (size_t i = 0; i < request->output_count; i++) {
        columns[inputs->model_count + i] =
            (csv_column){request->outputs[i].name, false, request->outputs[i].unit};
    }
    return columns;
}

static point_table *load_table(const table_request *request, GError **error) {
    const size_t width = request->inputs->model_count + request->output_count;
    g_autofree csv_column *columns = list_columns(request);
    g_autoptr(csv_reader) reader = csv_open(request->path, width, columns, error);
    if (!reader) {
        return NULL;
    }
    const size_t room = csv_row_bound(reader);
    if (room * width > MAX_DESIGN_VALUES) {
        fault_set(error, FAULT_INPUT, "%s: the file is past the limit of %d numbers", request->path,
                  MAX_DESIGN_VALUES);
        return NULL;
    }
    g_autoptr(point_table) points = g_new(point_table, 1);
    *points = (point_table){.x = g_try_new(double, width *room), .lines = g_try_new(int, room)};
    if (!points->x || !points->lines) {
        fault_set(error, FAULT_SYSTEM, "%s: there is not enough memory for %zu rows", request->path,
                  room);
        return NULL;
    }
    GError *fault = NULL;
    while (csv_next(reader, &fault) &&
           read_row(request, reader, room, points->x + points->count, &fault)) {
        points->lines[points->count++] = csv_line(reader);
    }
    if (fault) {
        g_propagate_error(error, fault);
        return NULL;
    }
    for (size_t c = 1; c < width; c++) {
        memmove(points->x + c * points->count, points->x + c * room,
                points->count * sizeof(double));
    }
    return g_steal_pointer(&points);
}

point_table *point_table_load(const char *path, const input_space *inputs, GError **error) {
    return load_table(&(table_request){.path = path, .inputs = inputs}, error);
}

void point_table_free(point_table *points) {
    if (points) {
        g_free(points->x);
        g_free(points->lines);
        g_free(points);
    }
}

bool point_table_to_standard(const char *path, const input_space *inputs, const point_table *points,
                             double *u, GError **error) {
    const size_t count = points->count;
    input_space_model_to_standard(inputs, count, points->x, u);
    /* An axis depends on those before it, so the first NaN of a point is its cause. */
    for (size_t i = 0; i < inputs->model_count; i++) {
        const study_input *input = inputs->of_model[i];
        for (size_t k = 0; k < count; k++) {
            const double x = points->x[i * count + k];
            if (input->is_constant &&
                fabs(x - input->value) > constant_tolerance * fabs(input->value)) {
                return FAULT(error, FAULT_INPUT,
                             "%s:%d: %s is %.10g, but it is a constant of %.10g", path,
                             points->lines[k], input->name, x, input->value);
            }
            if (!input->is_constant && !isfinite(u[input->axis * count + k])) {
                return FAULT(error, FAULT_INPUT,
                             "%s:%d: %s is %.10g, outside the support of its %s distribution", path,
                             points->lines[k], input->name, x, input_family_name(input));
            }
        }
    }
    return true;
}

bool design_load_runs(study_spec *study, GError **error) {
    study_design *design = &study->design;
    const table_request request = {design->file, &study->inputs, study->output_count,
                                   study->outputs, study->model.skip_failures};
    g_autoptr(point_table) runs = load_table(&request, error);
    if (!runs || runs->count == 0) {
        return runs != NULL;
    }
    const size_t rows = runs->count;
    design->u = g_try_new(double, study->inputs.model_dimension *rows);
    design->y = g_try_new(double, study->output_count *rows);
    if (!design->u || !design->y) {
        return FAULT(error, FAULT_SYSTEM, "%s: there is not enough memory for %zu rows",
                     design->file, rows);
    }
    design->rows = rows;
    const double *y = runs->x + study->inputs.model_count * rows;
    for (size_t k = 0; k < rows; k++) {
        bool failed = false;
        for (size_t j = 0; j < study->output_count; j++) {
            failed = failed || isnan(y[j * rows + k]);
        }
        for (size_t j = 0; j < study->output_count; j++) {
            design->y[j * rows + k] = failed ? (double)NAN : y[j * rows + k];
        }
    }
    return point_table_to_standard(design->file, &study->inputs, runs, design->u, error);
}
