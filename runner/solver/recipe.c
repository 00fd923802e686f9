#include "solver/recipe.h"

#include "base/console.h"
#include "base/fault.h"
#include "base/number.h"
#include "base/tree.h"
#include "solver/input/dakota_parameters.h"
#include "solver/input/spelling.h"
#include "solver/output/read_dakota.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

enum {
    LARGEST_TEMPLATE_MEGABYTES = 2000
};

static bool add_template(run_recipe *recipe, const model_file *file, GError **error) {
    const study_spec *study = recipe->study;
    const guint index = recipe->template_files->len;
    if (!tree_add(recipe->template_files, file->source, file->target, error)) {
        return false;
    }
    const tree_entry *entry = recipe->template_files->pdata[index];
    g_autofree char *bytes = NULL;
    size_t length = 0;
    if (entry->status.st_size / 1000000 >= LARGEST_TEMPLATE_MEGABYTES ||
        !g_file_get_contents(file->source, &bytes, &length, NULL)) {
        return FAULT(error, FAULT_INPUT,
                     "%s:%d: the template %s is not a readable file under %d MB", study->path,
                     file->line, file->source, LARGEST_TEMPLATE_MEGABYTES);
    }
    const marker_context context = {&study->inputs, study->folder, file->source, 1, false};
    marked_text *text = marked_text_parse(bytes, length, &context, error);
    if (text) {
        g_ptr_array_add(recipe->templates, text);
    }
    return text != NULL;
}

static bool gather(run_recipe *recipe, GError **error) {
    const study_spec *study = recipe->study;
    const marker_context context = {&study->inputs, study->folder, study->path, study->model.line,
                                    true};
    const char *script = recipe->shell->script;
    recipe->command = marked_text_parse(script, strlen(script), &context, error);
    bool gathered = recipe->command != NULL;
    for (size_t i = 0; gathered && i < study->model.template_count; i++) {
        gathered = add_template(recipe, &study->model.templates[i], error);
    }
    for (size_t i = 0; gathered && i < study->model.file_count; i++) {
        const model_file *file = &study->model.files[i];
        gathered = tree_add(recipe->files, file->source, file->target, error);
    }
    for (guint i = 0; gathered && i < recipe->shell->programs->len; i++) {
        gathered = tree_add(recipe->programs, recipe->shell->programs->pdata[i], "", error);
    }
    return gathered;
}

/* used: inputs.model_count. */
static void note_markers(run_recipe *recipe, const marked_text *text, bool *used) {
    const GPtrArray *markers = marked_text_markers(text);
    recipe->spelling_has_other |=
        spelling_add(recipe->spelling, markers, &recipe->spelling_matters);
    for (guint m = 0; m < markers->len; m++) {
        const marker *place = markers->pdata[m];
        for (guint i = 0; i < place->sources->len; i++) {
            const marker_source source = marker_source_at(place, i);
            if ((source.kind == FROM_ROW || source.kind == FROM_FIELD) && !used[source.index]) {
                used[source.index] = true;
                g_array_append_val(recipe->marked_rows, source.index);
            }
        }
    }
}

/* Which rows of the model's x are the same in every run. The caller frees it. */
static bool *find_fixed_rows(const input_space *inputs) {
    bool *fixed = g_new(bool, inputs->model_count);
    for (size_t i = 0; i < inputs->model_count; i++) {
        fixed[i] = inputs->of_model[i]->is_constant || inputs->of_model[i]->formula;
    }
    for (size_t d = 0; d < inputs->derived_count; d++) {
        const study_input *derived = inputs->derived[d];
        for (size_t i = 0; derived->in_model && i < derived->argument_count; i++) {
            fixed[derived->first_row] &= fixed[derived->arguments[i]->first_row];
        }
    }
    return fixed;
}

/* An input may reach the model through a derived one. */
static void warn_of_unused(const study_spec *study, bool *used) {
    const input_space *inputs = &study->inputs;
    for (size_t i = 0; i < inputs->model_count; i++) {
        const study_input *field = inputs->of_model[i]->whole;
        if (field && used[i]) {
            used[field->first_row] = true;
        }
    }
    for (size_t d = inputs->derived_count; d-- > 0;) {
        const study_input *derived = inputs->derived[d];
        for (size_t i = 0; derived->in_model && i < derived->argument_count; i++) {
            used[derived->arguments[i]->first_row] |= used[derived->first_row];
        }
    }
    for (size_t i = 0; i < inputs->count; i++) {
        const study_input *input = &inputs->all[i];
        if (input->in_model && !input->is_parameter && !used[input->first_row]) {
            console_warn("%s:%d: the input %s reaches the model nowhere: neither the command nor a "
                         "template has {{%s%s}}.",
                         study->path, input->line, input->name, input->field ? "#" : "",
                         input->name);
        }
    }
}

static bool check_markers(run_recipe *recipe, GError **error) {
    const study_spec *study = recipe->study;
    g_autofree bool *used = g_new0(bool, study->inputs.model_count);
    note_markers(recipe, recipe->command, used);
    for (guint i = 0; i < recipe->templates->len; i++) {
        note_markers(recipe, recipe->templates->pdata[i], used);
    }
    if (study->model.kind == MODEL_SINGLE) {
        warn_of_unused(study, used);
    }
    g_autofree bool *fixed = find_fixed_rows(&study->inputs);
    for (guint i = 0; study->model.kind == MODEL_BATCH && i < recipe->marked_rows->len; i++) {
        const size_t row = g_array_index(recipe->marked_rows, size_t, i);
        if (!fixed[row]) {
            return FAULT(error, FAULT_INPUT,
                         "%s:%d: {{%s}} has no single value in a batch, whose points come on "
                         "standard input; remove the marker, or use `interface: single`",
                         study->path, study->model.line, study->inputs.of_model[row]->name);
        }
    }
    return true;
}

static void free_template(void *text) {
    marked_text_free(text);
}

run_recipe *recipe_new(const study_spec *study, const extractor *reader, GError **error) {
    g_autoptr(run_recipe) recipe = g_new(run_recipe, 1);
    *recipe = (run_recipe){.study = study,
                           .reader = reader,
                           .shell = shell_command_read(study, error),
                           .templates = g_ptr_array_new_with_free_func(free_template),
                           .template_files = tree_new(),
                           .files = tree_new(),
                           .programs = tree_new(),
                           .marked_rows = g_array_new(FALSE, FALSE, sizeof(size_t)),
                           .spelling = g_string_new(NULL)};
    return recipe->shell && gather(recipe, error) && check_markers(recipe, error) &&
                   (study->model.kind != MODEL_DAKOTA || dakota_check_names(study, error))
               ? g_steal_pointer(&recipe)
               : NULL;
}

void recipe_free(run_recipe *recipe) {
    g_clear_pointer(&recipe->shell, shell_command_free);
    g_clear_pointer(&recipe->command, marked_text_free);
    g_ptr_array_unref(recipe->templates);
    g_ptr_array_unref(recipe->template_files);
    g_ptr_array_unref(recipe->files);
    g_ptr_array_unref(recipe->programs);
    g_array_unref(recipe->marked_rows);
    g_string_free(recipe->spelling, TRUE);
    g_free(recipe);
}

const char *recipe_spelling(const run_recipe *recipe) {
    return recipe->spelling->len > 0 ? recipe->spelling->str : NULL;
}

bool recipe_spelling_is_harmless(const run_recipe *recipe) {
    return !recipe->spelling_matters;
}

bool recipe_spelling_is_of_constants(const run_recipe *recipe) {
    return !recipe->spelling_has_other;
}

bool recipe_can_share_call(const run_recipe *recipe, const double *point, const double *other) {
    for (guint i = 0; i < recipe->marked_rows->len; i++) {
        const size_t row = g_array_index(recipe->marked_rows, size_t, i);
        if (point[row] != other[row]) {
            return false;
        }
    }
    return true;
}

char *recipe_command(const run_recipe *recipe, const double *point) {
    GString *command = marked_text_fill(recipe->command, point, NULL);
    command = command ? command : g_string_new(recipe->shell->script);
    if (recipe->study->model.kind == MODEL_DAKOTA) {
        g_string_append(command, " " DAKOTA_PARAMETERS " " DAKOTA_RESULTS);
    }
    return g_string_free(command, FALSE);
}

static bool write_into(const char *folder, const char *name, GString *taken, mode_t mode,
                       GError **error) {
    g_autoptr(GString) contents = taken;
    g_autofree char *path = g_build_filename(folder, name, NULL);
    return contents && tree_write_file(path, contents, mode, error);
}

/* Parameters, which come last, are for markers alone. */
static GString *batch_input(const input_space *inputs, size_t count, const double *points) {
    GString *text = g_string_new(NULL);
    for (size_t k = 0; k < count; k++) {
        for (size_t i = 0; i < inputs->model_count && !inputs->of_model[i]->is_parameter; i++) {
            g_string_append_len(text, " ", i > 0);
            number_append(text, points[k * inputs->model_count + i]);
        }
        g_string_append_c(text, '\n');
    }
    return text;
}

/* A result that came along with `files` must not pass for this run's. */
static void remove_old_results(const char *folder, const char *const *names) {
    for (; *names; names++) {
        g_autofree char *path = g_build_filename(folder, *names, NULL);
        unlink(path);
    }
}

static void mark_untouched_results(const char *folder, const char *const *names) {
    const struct timespec times[2] = {{.tv_sec = UNTOUCHED_TIME}, {.tv_sec = UNTOUCHED_TIME}};
    for (; *names; names++) {
        g_autofree char *path = g_build_filename(folder, *names, NULL);
        utimensat(AT_FDCWD, path, times, 0);
    }
}

bool recipe_write(const run_recipe *recipe, const char *folder, size_t count, const double *points,
                  uint64_t number, GError **error) {
    const study_spec *study = recipe->study;
    for (size_t k = 1; k < count; k++) {
        if (!recipe_can_share_call(recipe, points, points + k * study->inputs.model_count)) {
            return FAULT(
                error, FAULT_INPUT,
                "%s:%d: the points of a batch differ in a constant that a marker uses; set "
                "`batch_size: 1`",
                study->path, study->model.line);
        }
    }
    g_autoptr(GString) command = marked_text_fill(recipe->command, points, error);
    if (!command || !tree_copy(recipe->files, folder, error)) {
        return false;
    }
    if (recipe->files->len > 0) {
        remove_old_results(folder, extractor_files(recipe->reader));
        remove_old_results(folder, extractor_collapse_files(recipe->reader));
    }
    for (guint i = 0; i < recipe->templates->len; i++) {
        const tree_entry *file = recipe->template_files->pdata[i];
        if (!write_into(folder, file->target,
                        marked_text_fill(recipe->templates->pdata[i], points, error),
                        file->status.st_mode, error)) {
            return false;
        }
    }
    if (recipe->templates->len > 0) {
        mark_untouched_results(folder, extractor_files(recipe->reader));
    }
    if (study->model.kind == MODEL_BATCH) {
        return write_into(folder, JOB_STDIN, batch_input(&study->inputs, count, points),
                          DEFFILEMODE, error);
    }
    return study->model.kind != MODEL_DAKOTA ||
           write_into(folder, DAKOTA_PARAMETERS,
                      dakota_parameters(study, points, extractor_functions(recipe->reader), number),
                      DEFFILEMODE, error);
}
