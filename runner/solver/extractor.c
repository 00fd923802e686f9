#include "solver/extractor.h"

#include "base/console.h"
#include "base/fault.h"
#include "solver/output/extent.h"
#include "solver/output/read_dakota.h"
#include "solver/output/read_json.h"
#include "solver/output/read_lines.h"
#include "solver/output/rule_text.h"
#include "solver/pattern/collapse_sign.h"
#include "solver/pattern/read_match.h"
#include "solver/table/read_table.h"
#include "study/outputs/derived.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>

typedef struct {
    pattern *pattern; /* NULL without `match` */
    bool has_warned[DOUBT_COUNT];
    char *first_unit;
    extent_range extents;
} output_state;

struct extractor {
    const study_spec *study;
    size_t width; /* the outputs that the model gives */
    output_state *outputs;
    selection **last;
    char **rules;
    GPtrArray *files, *functions;
    pattern *collapse_message;
    const char *collapse_files[3];
    bool has_series;
};

static bool add_output(extractor *reader, size_t index, GError **error) {
    const study_spec *study = reader->study;
    const study_output *output = &study->outputs[index];
    const char *file = output_file(study, index);
    reader->rules[index] = output_rule_text(study, index);
    reader->has_series = reader->has_series || output_has_series(output);
    if (!g_ptr_array_find_with_equal_func(reader->files, file, g_str_equal, NULL)) {
        g_ptr_array_add(reader->files, g_strdup(file));
    }
    for (size_t i = 0; study->model.kind == MODEL_DAKOTA && i < MAX(output->length, 1); i++) {
        g_ptr_array_add(reader->functions, output->length > 1
                                               ? g_strdup_printf("%s_%zu", output->name, i + 1)
                                               : g_strdup(output->name));
    }
    if (output->match &&
        !(reader->outputs[index].pattern = pattern_compile(output->match, error))) {
        g_prefix_error(error, "%s:%d: output %s: ", study->path, output->line, output->name);
        return false;
    }
    return true;
}

static bool add_collapse(extractor *reader, GError **error) {
    const collapse_rule *rule = &reader->study->model.collapse;
    if (!rule->match) {
        return true;
    }
    reader->collapse_files[0] = rule->file ? rule->file : JOB_STDOUT;
    reader->collapse_files[1] = rule->file ? NULL : JOB_STDERR;
    reader->collapse_message = pattern_compile(rule->match, error);
    if (!reader->collapse_message) {
        g_prefix_error(error, "%s:%d: collapse: ", reader->study->path, reader->study->model.line);
    }
    return reader->collapse_message != NULL;
}

extractor *extractor_new(const study_spec *study, GError **error) {
    const size_t width = outputs_measured(study);
    g_autoptr(extractor) reader = g_new(extractor, 1);
    *reader = (extractor){.study = study,
                          .width = width,
                          .outputs = g_new0(output_state, width),
                          .last = g_new0(selection *, width),
                          .rules = g_new0(char *, width + 1),
                          .files = g_ptr_array_new_with_free_func(g_free),
                          .functions = g_ptr_array_new_with_free_func(g_free)};
    for (size_t i = 0; i < width; i++) {
        if (!add_output(reader, i, error)) {
            return NULL;
        }
    }
    g_ptr_array_add(reader->files, NULL);
    return add_collapse(reader, error) ? g_steal_pointer(&reader) : NULL;
}

void extractor_free(extractor *reader) {
    for (size_t i = 0; i < reader->width; i++) {
        pattern_free(reader->outputs[i].pattern);
        g_free(reader->outputs[i].first_unit);
        selection_free(reader->last[i]);
    }
    g_free(reader->outputs);
    g_free(reader->last);
    g_strfreev(reader->rules);
    g_ptr_array_unref(reader->files);
    g_ptr_array_unref(reader->functions);
    pattern_free(reader->collapse_message);
    g_free(reader);
}

const char *const *extractor_rules(const extractor *reader) {
    return (const char *const *)reader->rules;
}

const char *const *extractor_files(const extractor *reader) {
    return (const char *const *)reader->files->pdata;
}

const char *const *extractor_collapse_files(const extractor *reader) {
    return reader->collapse_files;
}

const GPtrArray *extractor_functions(const extractor *reader) {
    return reader->functions;
}

const selection *extractor_last(const extractor *reader, size_t output) {
    return reader->last[output];
}

bool extractor_sees_collapse(const extractor *reader, const solver_job *job, bool has_result) {
    return run_shows_collapse(&reader->study->model.collapse, reader->collapse_message, job,
                              has_result);
}

void job_outputs_clear(job_outputs *outputs) {
    for (size_t i = 0; outputs->series && i < outputs->count * outputs->width; i++) {
        g_free(outputs->series[i].values);
        g_free(outputs->series[i].along);
    }
    g_free(outputs->series);
    g_free(outputs->y);
    g_free(outputs->cause);
    *outputs = (job_outputs){0};
}

/* One call of extractor_read. */
typedef struct {
    extractor *reader;
    const char *folder;
    job_outputs *outputs;
    GError *cause;        /* why there is no result */
    GError *system_fault; /* why that cannot be known */
    json_file *json;      /* the last one that was read, for the next output in it */
    const char *json_name;
} job_reader;

static bool check_written(job_reader *in, const char *path) {
    struct stat status;
    if (stat(path, &status) != 0) {
        return errno == ENOENT || errno == ENOTDIR
                   ? READ_FAULT(&in->cause, READ_NO_FILE, "the model wrote no such file")
                   : fault_from_errno(&in->system_fault, "read", path);
    }
    if (!S_ISREG(status.st_mode) || status.st_mtime == UNTOUCHED_TIME) {
        return READ_FAULT(&in->cause, READ_NO_FILE, "the model did not write this file");
    }
    return status.st_size > 0 || READ_FAULT(&in->cause, READ_NO_FILE, "it is empty");
}

static void start_run(extractor *reader) {
    for (size_t i = 0; i < reader->width; i++) {
        selection_free(reader->last[i]);
        reader->last[i] = selection_new(&reader->study->outputs[i]);
    }
}

/* As 3.3 mV in one run and 1.2 V in another. */
static bool differ_by_prefix(const char *unit, const char *other) {
    const char *rest = *unit ? g_utf8_next_char(unit) : unit;
    const char *other_rest = *other ? g_utf8_next_char(other) : other;
    return !g_str_equal(unit, other) &&
           (g_str_equal(rest, other) || g_str_equal(unit, other_rest) ||
            g_str_equal(rest, other_rest));
}

static void warn_of_doubts(extractor *reader, size_t index) {
    const study_output *output = &reader->study->outputs[index];
    output_state *state = &reader->outputs[index];
    selection *found = reader->last[index];
    if (!state->first_unit) {
        state->first_unit = g_strdup(found->unit);
    } else if (differ_by_prefix(state->first_unit, found->unit)) {
        selection_doubt(found, DOUBT_UNIT,
                        g_strdup_printf("its number is followed by '%s' in one run and by '%s' in "
                                        "another, and units are not converted",
                                        state->first_unit, found->unit));
    }
    extent_compare(&state->extents, found);
    for (size_t kind = 0; kind < DOUBT_COUNT; kind++) {
        if (found->doubts[kind] && !state->has_warned[kind]) {
            state->has_warned[kind] = true;
            console_warn("%s:%d: output %s, in %s: %s.", reader->study->path, output->line,
                         output->name, output_source(reader->study, index), found->doubts[kind]);
        }
    }
}

static double *take_array(GArray **array) {
    return *array ? (double *)(void *)g_array_free(g_steal_pointer(array), FALSE) : NULL;
}

static void hand_over(const job_reader *in, size_t row) {
    extractor *reader = in->reader;
    for (size_t i = 0; i < reader->width; i++) {
        selection *found = reader->last[i];
        in->outputs->y[row * reader->width + i] = found->value;
        if (found->series) {
            output_series *series = &in->outputs->series[row * reader->width + i];
            series->length = found->series->len;
            series->values = take_array(&found->series);
            series->along = take_array(&found->along);
        }
        warn_of_doubts(reader, i);
    }
}

static void receive_row(void *context, size_t row, const text_line *line, const double *numbers) {
    job_reader *in = context;
    extractor *reader = in->reader;
    const size_t width = reader->width;
    const bool is_plain =
        in->outputs->count > 1 && !reader->has_series && outputs_row_length(reader->study) == width;
    if (numbers && is_plain) {
        memcpy(in->outputs->y + row * width, numbers, width * sizeof *numbers);
        return;
    }
    bool is_finite = numbers != NULL;
    start_run(reader);
    for (size_t i = 0; is_finite && i < width; i++) {
        selection *found = reader->last[i];
        for (size_t k = 0; k < MAX(found->output->length, 1); k++) {
            selection_add(found, *numbers++, NAN);
        }
        found->line = line->number;
        is_finite = selection_finish(found, NULL);
    }
    if (is_finite) {
        hand_over(in, row);
    }
}

static bool read_list(job_reader *in, FILE *file, size_t first) {
    const extractor *reader = in->reader;
    g_autoptr(GPtrArray) listed = g_ptr_array_new();
    for (size_t i = first; i < reader->width; i++) {
        if (outputs_listed_together(reader->study, first, i)) {
            g_ptr_array_add(listed, reader->last[i]);
        }
    }
    selection *const *found = (selection *const *)listed->pdata;
    return reader->study->model.kind == MODEL_DAKOTA
               ? read_dakota(file, reader->functions, found, &in->cause)
               : read_numbers(file, listed->len, found, &in->cause);
}

static bool read_output(job_reader *in, FILE *file, size_t index) {
    const study_spec *study = in->reader->study;
    const study_output *output = &study->outputs[index];
    if (study->model.kind == MODEL_BATCH) {
        return read_rows(file, outputs_row_length(study), in->outputs->count, receive_row, in,
                         &in->outputs->good_rows, &in->cause);
    }
    selection *found = in->reader->last[index];
    if (output->json && g_strcmp0(in->json_name, output_file(study, index)) != 0) {
        json_file_free(in->json);
        in->json = json_file_read(file, &in->cause);
        in->json_name = output_file(study, index);
    }
    if (output->json) {
        return in->json && read_json(in->json, found, &in->cause);
    }
    if (output->match) {
        return read_match(file, in->reader->outputs[index].pattern, found, &in->cause);
    }
    if (output->column) {
        return read_table(file, found, &in->cause);
    }
    return output->text_line || output->first_column ? read_place(file, found, &in->cause)
                                                     : read_list(in, file, index);
}

static bool read_file(job_reader *in, size_t index) {
    g_autofree char *path =
        g_build_filename(in->folder, output_file(in->reader->study, index), NULL);
    if (!check_written(in, path)) {
        return false;
    }
    FILE *file = fopen(path, "rbe");
    if (!file) {
        return fault_from_errno(&in->system_fault, "read", path);
    }
    bool read = read_output(in, file, index);
    if (ferror(file)) { /* what was found before a fault of the disk may not be the last match */
        read = fault_from_errno(&in->system_fault, "read", path);
    }
    fclose(file);
    return read;
}

static void read_run(job_reader *in) {
    extractor *reader = in->reader;
    start_run(reader);
    for (size_t i = 0; i < reader->width; i++) {
        selection *found = reader->last[i];
        if ((found->count == 0 && !read_file(in, i)) || !selection_finish(found, &in->cause)) {
            g_prefix_error(&in->cause, "output %s, in %s: ", found->output->name,
                           output_source(reader->study, i));
            return;
        }
    }
    hand_over(in, 0);
    in->outputs->good_rows = 1;
}

static void read_batch(job_reader *in) {
    if (read_file(in, 0) && in->outputs->count == 1 && isnan(in->outputs->y[0])) {
        read_fault_set(&in->cause, READ_NOT_FINITE, "its row is not of finite numbers");
    }
    g_prefix_error(&in->cause, "in %s: ", output_source(in->reader->study, 0));
}

bool extractor_read(extractor *reader, const char *folder, size_t count, job_outputs *outputs,
                    GError **error) {
    const size_t cells = count * reader->width;
    *outputs = (job_outputs){.count = count,
                             .width = reader->width,
                             .y = g_new(double, cells),
                             .series = reader->has_series ? g_new0(output_series, cells) : NULL};
    for (size_t i = 0; i < cells; i++) {
        outputs->y[i] = NAN;
    }
    job_reader in = {.reader = reader, .folder = folder, .outputs = outputs};
    if (reader->study->model.kind == MODEL_BATCH) {
        read_batch(&in);
    } else {
        read_run(&in);
    }
    json_file_free(in.json);
    if (in.cause) {
        outputs->outcome = (read_outcome)in.cause->code;
        outputs->cause = g_strdup(in.cause->message);
        g_error_free(in.cause);
    }
    if (in.system_fault) {
        g_propagate_error(error, in.system_fault);
    }
    return !in.system_fault;
}
