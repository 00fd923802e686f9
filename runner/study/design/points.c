#include "study/design/points.h"

#include "base/console.h"
#include "base/fault.h"
#include "base/limits.h"
#include "formats/csv.h"
#include "study/outputs/derived.h"

#include <math.h>
#include <string.h>

/* How closely a file must repeat a constant: programs print six digits by default. */
static const double constant_tolerance = 1e-5;
/* And a derived input, whose arguments may have been rounded to fewer. */
static const double derived_tolerance = 0.01;
static const double FARTHEST = 8; /* standard deviations */

typedef struct {
    size_t count;
    int first_line;
} skipped_rows;

typedef struct {
    const char *path;
    const input_space *inputs;
    const study_spec *study; /* NULL for points without outputs */
    bool keeps_others;

    csv_reader *reader;
    const csv_column *columns;
    GArray *others;                   /* of size_t: the positions of the other columns */
    GArray *current_marks, *statuses; /* those among them that `tailrank runs` writes */
    skipped_rows summaries, outdated;
} table_reader;

static csv_column *list_columns(const table_reader *in, size_t width) {
    const input_space *inputs = in->inputs;
    csv_column *columns = g_new(csv_column, width);
    for (size_t i = 0; i < inputs->model_count; i++) {
        const study_input *input = inputs->of_model[i];
        columns[i] = (csv_column){input->name, input->is_constant || input->formula, input->unit};
    }
    for (size_t i = inputs->model_count; i < width; i++) {
        const study_output *output = &in->study->outputs[i - inputs->model_count];
        columns[i] = (csv_column){output->name, false, output->unit};
    }
    return columns;
}

static void find_other_columns(const table_reader *in, point_table *points) {
    const size_t width = csv_width(in->reader);
    g_autofree bool *is_read = g_new0(bool, width);
    for (size_t c = 0; c < points->width; c++) {
        if (csv_has(in->reader, c) && csv_position(in->reader, c) < width) {
            is_read[csv_position(in->reader, c)] = true;
        }
    }
    for (size_t position = 0; position < width; position++) {
        if (is_read[position]) {
            continue;
        }
        const char *title = csv_title(in->reader, position);
        const char *name = title + (g_str_has_prefix(title, "run_") ? strlen("run_") : 0);
        g_array_append_vals(in->current_marks, &position, g_str_equal(name, "current"));
        g_array_append_vals(in->statuses, &position, g_str_equal(name, "status"));
        if (in->keeps_others) {
            g_array_append_val(in->others, position);
            g_ptr_array_add(points->other_cells, g_strdup(title));
        }
    }
    points->other_count = in->others->len;
}

static bool has_word(const table_reader *in, const GArray *positions, const char *word) {
    for (guint i = 0; i < positions->len; i++) {
        if (g_ascii_strcasecmp(csv_cell_at(in->reader, g_array_index(positions, size_t, i)),
                               word) == 0) {
            return true;
        }
    }
    return false;
}

static bool skips_row(table_reader *in) {
    skipped_rows *kind = !in->study                              ? NULL
                         : has_word(in, in->current_marks, "no") ? &in->outdated
                         : csv_is_summary(in->reader)            ? &in->summaries
                                                                 : NULL;
    if (kind && kind->count++ == 0) {
        kind->first_line = csv_line(in->reader);
    }
    return kind != NULL;
}

static void warn_of_skipped(const table_reader *in, skipped_rows rows, const char *why) {
    if (rows.count > 0) {
        console_warn("%s:%d: %zu row%s left out, from this one on: %s.", in->path, rows.first_line,
                     rows.count, rows.count == 1 ? " is" : "s are", why);
    }
}

static bool read_row(const table_reader *in, size_t room, point_table *points, GError **error) {
    const input_space *inputs = in->inputs;
    const size_t k = points->count++;
    points->lines[k] = csv_line(in->reader);
    points->collapsed[k] = has_word(in, in->statuses, "collapsed");
    for (size_t c = 0; c < points->width; c++) {
        const study_input *input = c < inputs->model_count ? inputs->of_model[c] : NULL;
        double *value = &points->x[c * room + k];
        if (input && !csv_has(in->reader, c)) {
            *value = input->formula ? (double)NAN : input->value;
        } else if (!csv_number(in->reader, c, value, error)) {
            return false;
        } else if (isnan(*value) && input && !input->formula) {
            return FAULT(error, FAULT_INPUT, "%s:%d: the column %s has no number", in->path,
                         points->lines[k], in->columns[c].name);
        }
    }
    for (guint i = 0; i < in->others->len; i++) {
        g_ptr_array_add(points->other_cells,
                        g_strdup(csv_cell_at(in->reader, g_array_index(in->others, size_t, i))));
    }
    return true;
}

/* A run with another value of a derived input was made with another formula. */
static bool derive_inputs(const table_reader *in, point_table *points, GError **error) {
    const input_space *inputs = in->inputs;
    const size_t count = points->count;
    if (inputs->derived_count == 0 || count == 0) {
        return true;
    }
    g_autofree double *given = g_memdup2(points->x, inputs->model_count * count * sizeof *given);
    input_space_model_derive(inputs, count, points->x);
    for (size_t i = 0; i < inputs->model_count; i++) {
        double largest = 0;
        for (size_t k = 0; inputs->of_model[i]->formula && k < count; k++) {
            largest = fmax(largest, fabs(points->x[i * count + k]));
        }
        for (size_t k = 0; inputs->of_model[i]->formula && k < count; k++) {
            const double value = points->x[i * count + k];
            if (!(fabs(given[i * count + k] - value) >
                  derived_tolerance * fmax(fabs(value), largest / 10))) {
                continue;
            }
            g_autofree char *fact = g_strdup_printf(
                "%s:%d: %s is %.6g, but its formula gives %.6g", in->path, points->lines[k],
                inputs->of_model[i]->name, given[i * count + k], value);
            if (in->study) {
                return FAULT(error, FAULT_INPUT, "%s", fact);
            }
            console_warn("%s. The formula is used, here and below.", fact);
            break;
        }
    }
    return true;
}

static bool make_room(const table_reader *in, size_t room, point_table *points, GError **error) {
    if (room * points->width > MAX_DESIGN_VALUES) {
        return FAULT(error, FAULT_INPUT, "%s: the file is past the limit of %d numbers", in->path,
                     MAX_DESIGN_VALUES);
    }
    points->x = g_try_malloc_n(room, points->width * sizeof(double));
    points->lines = g_try_new(int, room);
    points->collapsed = g_try_new(bool, room);
    return (points->x && points->lines && points->collapsed) ||
           FAULT(error, FAULT_SYSTEM, "%s: there is not enough memory for %zu rows", in->path,
                 room);
}

static point_table *load_table(table_reader in, GError **error) {
    g_autoptr(point_table) points = g_new(point_table, 1);
    *points =
        (point_table){.width = in.inputs->model_count + (in.study ? outputs_measured(in.study) : 0),
                      .other_cells = g_ptr_array_new_with_free_func(g_free)};
    g_autofree csv_column *columns = list_columns(&in, points->width);
    g_autoptr(csv_reader) reader = csv_open(in.path, points->width, columns, error);
    const size_t room = reader ? csv_row_bound(reader) : 0;
    if (!reader || !make_room(&in, room, points, error)) {
        return NULL;
    }
    g_autoptr(GArray) others = in.others = g_array_new(FALSE, FALSE, sizeof(size_t));
    g_autoptr(GArray) marks = in.current_marks = g_array_new(FALSE, FALSE, sizeof(size_t));
    g_autoptr(GArray) statuses = in.statuses = g_array_new(FALSE, FALSE, sizeof(size_t));
    in.reader = reader;
    in.columns = columns;
    find_other_columns(&in, points);
    GError *fault = NULL;
    while (csv_next(reader, &fault) && (skips_row(&in) || read_row(&in, room, points, &fault))) {
    }
    if (fault) {
        g_propagate_error(error, fault);
        return NULL;
    }
    warn_of_skipped(&in, in.summaries, "a label such as Total or Mean marks a summary, not a run");
    warn_of_skipped(&in, in.outdated, "`current` is no, which marks a run of an earlier model");
    for (size_t c = 1; c < points->width; c++) {
        memmove(points->x + c * points->count, points->x + c * room,
                points->count * sizeof(double));
    }
    return derive_inputs(&in, points, error) ? g_steal_pointer(&points) : NULL;
}

point_table *point_table_load(const char *path, const input_space *inputs, bool keeps_others,
                              GError **error) {
    return load_table((table_reader){.path = path, .inputs = inputs, .keeps_others = keeps_others},
                      error);
}

point_table *point_table_load_runs(const study_spec *study, GError **error) {
    return load_table(
        (table_reader){.path = study->design.file, .inputs = &study->inputs, .study = study},
        error);
}

void point_table_free(point_table *points) {
    if (points) {
        g_free(points->x);
        g_free(points->lines);
        g_free(points->collapsed);
        g_ptr_array_unref(points->other_cells);
        g_free(points);
    }
}

void point_table_drop(point_table *runs, const bool *dropped) {
    size_t cells = 0;
    for (size_t i = 0; i < runs->width * runs->count; i++) {
        if (!dropped[i % runs->count]) {
            runs->x[cells++] = runs->x[i];
        }
    }
    size_t kept = 0;
    for (size_t k = 0; k < runs->count; k++) {
        if (!dropped[k]) {
            runs->lines[kept] = runs->lines[k];
            runs->collapsed[kept++] = runs->collapsed[k];
        }
    }
    runs->count = kept;
}

bool point_table_to_standard(const char *path, const input_space *inputs, const point_table *points,
                             double *u, GError **error) {
    const size_t count = points->count;
    input_space_model_to_standard(inputs, count, points->x, u);
    /* An axis depends on those before it, so the first NaN of a point is its cause. */
    for (size_t i = 0; i < inputs->model_count; i++) {
        const study_input *input = inputs->of_model[i];
        const study_input *entry = input->whole ? input->whole : input;
        for (size_t k = 0; k < count; k++) {
            const double x = points->x[i * count + k];
            if (input->is_constant &&
                fabs(x - input->value) > constant_tolerance * fabs(input->value)) {
                return FAULT(error, FAULT_INPUT,
                             "%s:%d: %s is %.10g, but it is a constant of %.10g", path,
                             points->lines[k], input->name, x, input->value);
            }
            /* Which of a field's points is at fault is known only from the point itself. */
            if (entry->axis_count > 0 &&
                (!input->whole || i + 1 == entry->first_row + entry->field->point_count ||
                 x < input_at(input, -FARTHEST) || x > input_at(input, FARTHEST)) &&
                !isfinite(u[entry->axis * count + k])) {
                return FAULT(error, FAULT_INPUT,
                             "%s:%d: %s is %.10g, outside the support of its %s distribution", path,
                             points->lines[k], input->name, x, input_family_name(input));
            }
        }
    }
    return true;
}

size_t point_table_find_rough_field(const input_space *inputs, const point_table *points,
                                    double most_misfit) {
    g_autofree double *misfit = g_new0(double, points->count);
    if (inputs->has_field && points->count > 0) {
        input_space_field_misfit(inputs, points->count, points->x, misfit);
    }
    size_t k = 0;
    while (k < points->count && misfit[k] <= most_misfit) {
        k++;
    }
    return k;
}
