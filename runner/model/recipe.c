#include "model/recipe.h"

#include "base/console.h"
#include "base/fault.h"
#include "base/number.h"
#include "model/dakota.h"
#include "model/tree.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

enum {
    LARGEST_TEMPLATE_MEGABYTES = 2000
};

static bool add_template(recipe *how, const model_file *file, GError **error) {
    const study *plan = how->plan;
    const guint index = how->template_files->len;
    if (!tree_add(how->template_files, file->source, file->target, error)) {
        return false;
    }
    const tree_entry *entry = how->template_files->pdata[index];
    g_autofree char *bytes = NULL;
    size_t length = 0;
    if (entry->status.st_size / 1000000 >= LARGEST_TEMPLATE_MEGABYTES ||
        !g_file_get_contents(file->source, &bytes, &length, NULL)) {
        return FAULT(error, FAULT_INPUT,
                     "%s:%d: the template %s is not a readable file under %d MB", plan->path,
                     file->line, file->source, LARGEST_TEMPLATE_MEGABYTES);
    }
    const marker_context context = {&plan->inputs, plan->folder, file->source, 1};
    marked_text *text = marked_text_parse(bytes, length, &context, error);
    if (text) {
        g_ptr_array_add(how->templates, text);
    }
    return text != NULL;
}

static bool gather(recipe *how, GError **error) {
    const study *plan = how->plan;
    const marker_context context = {&plan->inputs, plan->folder, plan->path, plan->model.line};
    const char *script = how->shell->script;
    how->command = marked_text_parse(script, strlen(script), &context, error);
    bool gathered = how->command != NULL;
    for (size_t i = 0; gathered && i < plan->model.template_count; i++) {
        gathered = add_template(how, &plan->model.templates[i], error);
    }
    for (size_t i = 0; gathered && i < plan->model.file_count; i++) {
        const model_file *file = &plan->model.files[i];
        gathered = tree_add(how->files, file->source, file->target, error);
    }
    for (guint i = 0; gathered && i < how->shell->programs->len; i++) {
        gathered = tree_add(how->programs, how->shell->programs->pdata[i], "", error);
    }
    return gathered;
}

static bool has_marker(const recipe *how, size_t input) {
    bool found = marked_text_uses(how->command, input);
    for (guint i = 0; !found && i < how->templates->len; i++) {
        found = marked_text_uses(how->templates->pdata[i], input);
    }
    return found;
}

static bool check_markers(const recipe *how, GError **error) {
    const study *plan = how->plan;
    for (size_t i = 0; i < plan->inputs.model_count; i++) {
        const study_input *input = plan->inputs.of_model[i];
        if (plan->model.kind == MODEL_SINGLE && !has_marker(how, i)) {
            console_warn("%s:%d: the input %s reaches the model nowhere: neither the command nor a "
                         "template has {{%s}}.",
                         plan->path, input->line, input->name, input->name);
        }
        if (plan->model.kind == MODEL_BATCH && !input->is_constant && has_marker(how, i)) {
            return FAULT(error, FAULT_INPUT,
                         "%s:%d: {{%s}} has no single value in a batch, whose points come on "
                         "standard input; remove the marker, or use `interface: single`",
                         plan->path, plan->model.line, input->name);
        }
    }
    return true;
}

static void free_template(void *text) {
    marked_text_free(text);
}

recipe *recipe_new(const study *plan, const extractor *reader, GError **error) {
    g_autoptr(recipe) how = g_new(recipe, 1);
    *how = (recipe){.plan = plan,
                    .reader = reader,
                    .shell = shell_command_read(plan, error),
                    .templates = g_ptr_array_new_with_free_func(free_template),
                    .template_files = tree_new(),
                    .files = tree_new(),
                    .programs = tree_new()};
    return how->shell && gather(how, error) && check_markers(how, error) ? g_steal_pointer(&how)
                                                                         : NULL;
}

void recipe_free(recipe *how) {
    g_clear_pointer(&how->shell, shell_command_free);
    g_clear_pointer(&how->command, marked_text_free);
    g_ptr_array_unref(how->templates);
    g_ptr_array_unref(how->template_files);
    g_ptr_array_unref(how->files);
    g_ptr_array_unref(how->programs);
    g_free(how);
}

void recipe_set_command(const recipe *how, job *work) {
    GString *command = marked_text_fill(how->command, work->points);
    if (how->plan->model.kind == MODEL_DAKOTA) {
        g_string_append(command, " " DAKOTA_PARAMETERS " " DAKOTA_RESULTS);
    }
    work->command = g_string_free(command, FALSE);
}

static bool write_into(const job *work, const char *name, GString *taken, mode_t mode,
                       GError **error) {
    g_autoptr(GString) contents = taken;
    g_autofree char *path = job_path(work, name);
    return tree_write_file(path, contents, mode, error);
}

static GString *batch_input(const job *work, size_t width) {
    GString *text = g_string_new(NULL);
    for (size_t k = 0; k < work->count; k++) {
        for (size_t i = 0; i < width; i++) {
            number_append(text, work->points[k * width + i]);
            g_string_append_c(text, i + 1 < width ? ' ' : '\n');
        }
    }
    return text;
}

/* A result that came along with `files` must not pass for this run's. */
static void remove_old_results(const recipe *how, const job *work) {
    for (size_t i = 0; how->files->len > 0 && i < how->plan->output_count; i++) {
        g_autofree char *path = job_path(work, extractor_file(how->reader, i));
        unlink(path);
    }
}

static void mark_untouched_results(const recipe *how, const job *work) {
    const struct timespec times[2] = {{.tv_sec = UNTOUCHED_TIME}, {.tv_sec = UNTOUCHED_TIME}};
    for (size_t i = 0; how->templates->len > 0 && i < how->plan->output_count; i++) {
        g_autofree char *path = job_path(work, extractor_file(how->reader, i));
        utimensat(AT_FDCWD, path, times, 0);
    }
}

bool recipe_prepare(const recipe *how, job *work, uint64_t number, GError **error) {
    const study *plan = how->plan;
    recipe_set_command(how, work);
    if (!tree_copy(how->files, work->folder, error)) {
        return false;
    }
    remove_old_results(how, work);
    for (guint i = 0; i < how->templates->len; i++) {
        const tree_entry *file = how->template_files->pdata[i];
        if (!write_into(work, file->target,
                        marked_text_fill(how->templates->pdata[i], work->points),
                        file->status.st_mode, error)) {
            return false;
        }
    }
    mark_untouched_results(how, work);
    if (plan->model.kind == MODEL_BATCH) {
        return write_into(work, JOB_STDIN, batch_input(work, plan->inputs.model_count), DEFFILEMODE,
                          error);
    }
    const GPtrArray *functions = extractor_functions(how->reader);
    return plan->model.kind != MODEL_DAKOTA ||
           write_into(work, DAKOTA_PARAMETERS,
                      dakota_parameters(&plan->inputs, work->points, functions->len,
                                        (const char *const *)functions->pdata, number),
                      DEFFILEMODE, error);
}
