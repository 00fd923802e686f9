#include "solver/extractor.h"

#include "base/fault.h"
#include "executor/job.h"
#include "solver/dakota.h"
#include "solver/read_lines.h"
#include "solver/read_match.h"

#include <errno.h>
#include <math.h>
#include <sys/stat.h>

struct extractor {
    const study_spec *study;
    pattern **patterns; /* output_count; NULL without `match` */
    char **rules;
    GPtrArray *functions;
};

static bool has_place(const study_output *output) {
    return output->text_line != 0 || output->first_column != 0;
}

/* It is one of the numbers in its file, and is known by its position among them. */
static bool is_listed(const study_output *output) {
    return !output->match && !has_place(output);
}

static bool is_dakota(const extractor *reader) {
    return reader->study->model.kind == MODEL_DAKOTA;
}

const char *extractor_file(const extractor *reader, size_t output) {
    const char *file = reader->study->outputs[output].file;
    return file ? file : is_dakota(reader) ? DAKOTA_RESULTS : JOB_STDOUT;
}

const char *extractor_source(const extractor *reader, size_t output) {
    const char *file = extractor_file(reader, output);
    return g_str_equal(file, JOB_STDOUT) ? "standard output" : file;
}

static bool listed_together(const extractor *reader, size_t output, size_t other) {
    return is_listed(&reader->study->outputs[other]) &&
           g_str_equal(extractor_file(reader, output), extractor_file(reader, other));
}

/* How many of the first `end` outputs are in the same list as this one. */
static size_t count_listed(const extractor *reader, size_t output, size_t end) {
    size_t count = 0;
    for (size_t other = 0; other < end; other++) {
        count += listed_together(reader, output, other);
    }
    return count;
}

/* Stores hold these texts: to reword one is to orphan stored runs. */
static char *describe_rule(const extractor *reader, size_t index) {
    const study_output *output = &reader->study->outputs[index];
    const char *file = extractor_file(reader, index);
    if (output->formula) {
        return g_strdup_printf("formula %s", formula_text(output->formula));
    }
    if (output->match) {
        return g_strdup_printf("%s: match %s", file, output->match);
    }
    if (has_place(output)) {
        return g_strdup_printf("%s: line %ld, columns %zu to %zu", file, output->text_line,
                               output->first_column, output->last_column);
    }
    const size_t position = count_listed(reader, index, index) + 1;
    return is_dakota(reader)
               ? g_strdup_printf("%s: function %zu, %s", file, position, output->name)
               : g_strdup_printf("%s: number %zu of %zu", file, position,
                                 count_listed(reader, index, reader->study->output_count));
}

static bool add_output(extractor *reader, size_t index, GError **error) {
    const study_output *output = &reader->study->outputs[index];
    reader->rules[index] = describe_rule(reader, index);
    if (is_dakota(reader)) {
        g_ptr_array_add(reader->functions, output->name);
    }
    if (output->match) {
        reader->patterns[index] = pattern_compile(output->match, error);
    }
    return !output->match || reader->patterns[index];
}

extractor *extractor_new(const study_spec *study, GError **error) {
    extractor *reader = g_new(extractor, 1);
    *reader = (extractor){.study = study,
                          .patterns = g_new0(pattern *, study->output_count),
                          .rules = g_new0(char *, study->output_count + 1),
                          .functions = g_ptr_array_new()};
    for (size_t i = 0; i < study->output_count; i++) {
        if (!add_output(reader, i, error)) {
            g_prefix_error(error, "%s:%d: output %s: ", study->path, study->outputs[i].line,
                           study->outputs[i].name);
            extractor_free(reader);
            return NULL;
        }
    }
    return reader;
}

void extractor_free(extractor *reader) {
    for (size_t i = 0; i < reader->study->output_count; i++) {
        pattern_free(reader->patterns[i]);
    }
    g_free(reader->patterns);
    g_strfreev(reader->rules);
    g_ptr_array_unref(reader->functions);
    g_free(reader);
}

const char *const *extractor_rules(const extractor *reader) {
    return (const char *const *)reader->rules;
}

const GPtrArray *extractor_functions(const extractor *reader) {
    return reader->functions;
}

static bool check_written(const char *path, GError **error) {
    struct stat status;
    if (stat(path, &status) != 0) {
        return errno == ENOENT || errno == ENOTDIR
                   ? FAULT(error, FAULT_MODEL, "the model wrote no such file")
                   : fault_from_errno(error, "read", path);
    }
    if (!S_ISREG(status.st_mode) || status.st_mtime == UNTOUCHED_TIME) {
        return FAULT(error, FAULT_MODEL, "the model did not write this file");
    }
    return status.st_size > 0 || FAULT(error, FAULT_MODEL, "it is empty");
}

static FILE *open_result(const char *path, GError **error) {
    if (!check_written(path, error)) {
        return NULL;
    }
    FILE *file = fopen(path, "rbe");
    if (!file) {
        fault_from_errno(error, "read", path);
    }
    return file;
}

/* What was found before a fault of the disk may not be the last match. */
static bool close_result(FILE *file, const char *path, bool found, GError **error) {
    if (file && ferror(file)) {
        g_clear_error(error);
        found = fault_from_errno(error, "read", path);
    }
    if (file) {
        fclose(file);
    }
    return found;
}

static bool read_list(const extractor *reader, FILE *file, size_t first, parsed_value *found,
                      GError **error) {
    const study_spec *study = reader->study;
    const size_t count = count_listed(reader, first, study->output_count);
    g_autofree parsed_value *list = g_new0(parsed_value, count);
    size_t rows = 0;
    bool read;
    if (study->model.kind == MODEL_BATCH) {
        g_autofree double *row = g_new0(double, count);
        read = read_rows(file, count, 1, row, &rows, error) &&
               (!isnan(row[0]) || FAULT(error, FAULT_MODEL, "its row is not of finite numbers"));
        for (size_t i = 0; i < count; i++) {
            list[i] = (parsed_value){row[i], 1};
        }
    } else if (is_dakota(reader)) {
        read = dakota_read_results(file, count, (const char *const *)reader->functions->pdata, list,
                                   error);
    } else {
        read = read_numbers(file, count, list, error);
    }
    for (size_t output = first, next = 0; output < study->output_count; output++) {
        if (listed_together(reader, first, output)) {
            found[output] = list[next++];
        }
    }
    return read;
}

static bool read_output(const extractor *reader, FILE *file, size_t index, parsed_value *found,
                        GError **error) {
    const study_output *output = &reader->study->outputs[index];
    return output->match       ? read_match(file, reader->patterns[index], &found[index], error)
           : has_place(output) ? read_place(file, output, &found[index], error)
                               : read_list(reader, file, index, found, error);
}

bool extractor_read_run(const extractor *reader, const char *folder, parsed_value *found,
                        GError **error) {
    const study_spec *study = reader->study;
    for (size_t i = 0; i < study->output_count; i++) {
        found[i].line = 0;
    }
    for (size_t i = 0; i < study->output_count; i++) {
        if (found[i].line > 0) {
            continue;
        }
        g_autofree char *path = g_build_filename(folder, extractor_file(reader, i), NULL);
        FILE *file = open_result(path, error);
        if (!close_result(file, path, file && read_output(reader, file, i, found, error), error)) {
            g_prefix_error(error, "output %s, in %s: ", study->outputs[i].name,
                           extractor_source(reader, i));
            return false;
        }
    }
    return true;
}

bool extractor_read_batch(const extractor *reader, const char *folder, size_t count, double *y,
                          size_t *good_rows, GError **error) {
    g_autofree char *path = g_build_filename(folder, extractor_file(reader, 0), NULL);
    FILE *file = open_result(path, error);
    *good_rows = 0;
    const bool read =
        file && read_rows(file, reader->study->output_count, count, y, good_rows, error);
    if (!close_result(file, path, read, error)) {
        g_prefix_error(error, "in %s: ", extractor_source(reader, 0));
        return false;
    }
    return true;
}
