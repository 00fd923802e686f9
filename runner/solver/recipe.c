#include "solver/recipe.h"

#include "base/console.h"
#include "base/fault.h"
#include "base/number.h"
#include "model/tree.h"
#include "solver/dakota.h"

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
    const marker_context context = {&study->inputs, study->folder, file->source, 1};
    marked_text *text = marked_text_parse(bytes, length, &context, error);
    if (text) {
        g_ptr_array_add(recipe->templates, text);
    }
    return text != NULL;
}

static bool gather(run_recipe *recipe, GError **error) {
    const study_spec *study = recipe->study;
    const marker_context context = {&study->inputs, study->folder, study->path, study->model.line};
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

static bool has_marker(const run_recipe *recipe, size_t input) {
    bool found = marked_text_uses(recipe->command, input);
    for (guint i = 0; !found && i < recipe->templates->len; i++) {
        found = marked_text_uses(recipe->templates->pdata[i], input);
    }
    return found;
}

static bool check_markers(const run_recipe *recipe, GError **error) {
    const study_spec *study = recipe->study;
    for (size_t i = 0; i < study->inputs.model_count; i++) {
        const study_input *input = study->inputs.of_model[i];
        if (study->model.kind == MODEL_SINGLE && !has_marker(recipe, i)) {
            console_warn("%s:%d: the input %s reaches the model nowhere: neither the command nor a "
                         "template has {{%s}}.",
                         study->path, input->line, input->name, input->name);
        }
        if (study->model.kind == MODEL_BATCH && !input->is_constant && has_marker(recipe, i)) {
            return FAULT(error, FAULT_INPUT,
                         "%s:%d: {{%s}} has no single value in a batch, whose points come on "
                         "standard input; remove the marker, or use `interface: single`",
                         study->path, study->model.line, input->name);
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
                           .programs = tree_new()};
    return recipe->shell && gather(recipe, error) && check_markers(recipe, error)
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
    g_free(recipe);
}

void recipe_set_command(const run_recipe *recipe, solver_job *job) {
    GString *command = marked_text_fill(recipe->command, job->points);
    if (recipe->study->model.kind == MODEL_DAKOTA) {
        g_string_append(command, " " DAKOTA_PARAMETERS " " DAKOTA_RESULTS);
    }
    job->command = g_string_free(command, FALSE);
}

static bool write_into(const solver_job *job, const char *name, GString *taken, mode_t mode,
                       GError **error) {
    g_autoptr(GString) contents = taken;
    g_autofree char *path = job_path(job, name);
    return tree_write_file(path, contents, mode, error);
}

static GString *batch_input(const solver_job *job, size_t width) {
    GString *text = g_string_new(NULL);
    for (size_t k = 0; k < job->count; k++) {
        for (size_t i = 0; i < width; i++) {
            number_append(text, job->points[k * width + i]);
            g_string_append_c(text, i + 1 < width ? ' ' : '\n');
        }
    }
    return text;
}

/* A result that came along with `files` must not pass for this run's. */
static void remove_old_results(const run_recipe *recipe, const solver_job *job) {
    for (size_t i = 0; recipe->files->len > 0 && i < recipe->study->output_count; i++) {
        g_autofree char *path = job_path(job, extractor_file(recipe->reader, i));
        unlink(path);
    }
}

static void mark_untouched_results(const run_recipe *recipe, const solver_job *job) {
    const struct timespec times[2] = {{.tv_sec = UNTOUCHED_TIME}, {.tv_sec = UNTOUCHED_TIME}};
    for (size_t i = 0; recipe->templates->len > 0 && i < recipe->study->output_count; i++) {
        g_autofree char *path = job_path(job, extractor_file(recipe->reader, i));
        utimensat(AT_FDCWD, path, times, 0);
    }
}

bool recipe_prepare(const run_recipe *recipe, solver_job *job, uint64_t number, GError **error) {
    const study_spec *study = recipe->study;
    recipe_set_command(recipe, job);
    if (!tree_copy(recipe->files, job->folder, error)) {
        return false;
    }
    remove_old_results(recipe, job);
    for (guint i = 0; i < recipe->templates->len; i++) {
        const tree_entry *file = recipe->template_files->pdata[i];
        if (!write_into(job, file->target,
                        marked_text_fill(recipe->templates->pdata[i], job->points),
                        file->status.st_mode, error)) {
            return false;
        }
    }
    mark_untouched_results(recipe, job);
    if (study->model.kind == MODEL_BATCH) {
        return write_into(job, JOB_STDIN, batch_input(job, study->inputs.model_count), DEFFILEMODE,
                          error);
    }
    const GPtrArray *functions = extractor_functions(recipe->reader);
    return study->model.kind != MODEL_DAKOTA ||
           write_into(job, DAKOTA_PARAMETERS,
                      dakota_parameters(&study->inputs, job->points, functions->len,
                                        (const char *const *)functions->pdata, number),
                      DEFFILEMODE, error);
}
