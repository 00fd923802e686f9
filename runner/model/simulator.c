#include "base/console.h"
#include "base/interrupt.h"
#include "base/tree.h"
#include "executor/workspace.h"
#include "model/failure.h"
#include "model/fingerprint.h"
#include "model/review.h"
#include "store/study_state.h"
#include "study/outputs/derived.h"

#include <unistd.h>

size_t simulator_slots(const simulator *model) {
    const study_model *settings = &model->study->model;
    if (settings->on_slurm && settings->max_parallel > 0) {
        return settings->max_parallel;
    }
    const size_t cores = settings->on_slurm ? 1 : MAX(settings->cores, 1);
    const size_t slots =
        model->options.jobs > 0 ? model->options.jobs : MAX(tr_threads_get() / cores, 1);
    return settings->max_parallel > 0 ? MIN(slots, settings->max_parallel) : slots;
}

static char **command_environment(const study_spec *study) {
    char **environment = shell_environment(study);
    if (study->model.cores > 0) {
        g_autofree char *cores = g_strdup_printf("%zu", study->model.cores);
        environment = g_environ_setenv(environment, "OMP_NUM_THREADS", cores, TRUE);
    }
    return environment;
}

static executor *new_executor(simulator *model) {
    const study_model *settings = &model->study->model;
    const executor_settings common = {.environment = model->environment,
                                      .timeout = settings->timeout,
                                      .reads_input = settings->kind == MODEL_BATCH,
                                      .at_once = settings->on_slurm ? settings->max_parallel
                                                                    : simulator_slots(model)};
    const slurm_settings slurm = {
        .workspace = model->workspace,
        .options = settings->slurm_options,
        .cores = settings->cores,
        .jobs_per_task = settings->kind == MODEL_BATCH ? 1 : MAX(settings->runs_per_task, 1),
        .record = inherit_record_jobs,
        .context = model};
    return settings->on_slurm ? slurm_executor_new(&common, &slurm) : local_executor_new(&common);
}

static bool open_command(simulator *model, GError **error) {
    const simulator_options *options = &model->options;
    model->workspace =
        workspace_path(options->read_only ? NULL : options->folder, model->study->model.on_slurm);
    model->environment = command_environment(model->study);
    model->last_number = (uint64_t)store_last_id(model->store);
    model->executor = new_executor(model);
    return options->read_only || inherit_jobs(model, error);
}

/* Stores hold these texts. To reword one is to have every stored run judged again. */
static const char *describe_collapse(const collapse_rule *rule) {
    g_autoptr(GString) text = g_string_new(rule->any ? " any" : "");
    for (size_t i = 0; i < rule->exit_count; i++) {
        g_string_append_printf(text, i == 0 ? " exit %d" : ",%d", rule->exits[i]);
    }
    if (rule->match) {
        g_string_append_printf(text, " %s: match %s", rule->file ? rule->file : "logs",
                               rule->match);
    }
    return text->len > 0 ? g_intern_string(text->str + 1) : NULL;
}

static bool open_store(simulator *model, bool allows_stand_in, GError **error) {
    const run_recipe *recipe = model->recipe;
    const char *spelling =
        recipe && !recipe_spelling_is_harmless(recipe) ? recipe_spelling(recipe) : NULL;
    g_autofree char *fingerprint = spelling
                                       ? fingerprint_with_spelling(model->fingerprint, spelling)
                                       : g_strdup(model->fingerprint);
    const model_identity identity = {fingerprint, spelling, model->fingerprint,
                                     allows_stand_in && spelling &&
                                         recipe_spelling_is_of_constants(recipe)};
    const simulator_options *options = &model->options;
    g_autofree char *path =
        options->folder ? g_build_filename(options->folder, STORE_FILE, NULL) : NULL;
    if (path && options->read_only && access(path, F_OK) != 0) {
        g_clear_pointer(&path, g_free);
    }
    model->store = store_open(path, options->read_only ? DATABASE_COPY : DATABASE_WRITE,
                              model->study, &identity, extractor_rules(model->reader), error);
    const char *version = model->study->model.version;
    g_free(model->version);
    model->version = g_strdup(version ? version : fingerprint);
    return model->store != NULL;
}

static bool open_runs(simulator *model, GError **error) {
    if (!open_store(model, true, error)) {
        return false;
    }
    if (!models_is_stand_in(store_database(model->store), store_model(model->store)) ||
        stand_in_accept(model, error)) {
        return true;
    }
    g_clear_pointer(&model->store, store_close);
    return !*error && open_store(model, false, error);
}

static bool open_model(simulator *model, GError **error) {
    const study_spec *study = model->study;
    model->measured = outputs_measured(study);
    model->collapse = describe_collapse(&study->model.collapse);
    model->review = review_new();
    model->reader = extractor_new(study, error);
    if (model->reader && study->model.kind != MODEL_FORMULA) {
        model->recipe = recipe_new(study, model->reader, error);
    }
    model->fingerprint = *error ? NULL : fingerprint_compute(study, model->recipe, error);
    return model->fingerprint && open_runs(model, error) &&
           (!model->recipe || open_command(model, error)) && review_first(model, error);
}

simulator *simulator_open(const study_spec *study, const simulator_options *options,
                          GError **error) {
    g_autoptr(simulator) model = g_new(simulator, 1);
    *model = (simulator){.study = study, .options = *options, .lock = -1, .reserve = -1};
    GError *fault = NULL;
    if (options->folder && !options->read_only) {
        model->lock = study_state_lock(options->folder, &fault);
    }
    if (fault || (study->model.kind != MODEL_NONE && !open_model(model, &fault))) {
        g_propagate_error(error, fault);
        return NULL;
    }
    return g_steal_pointer(&model);
}

static void tell_what_is_safe(const simulator *model) {
    const size_t count = store_count(model->store);
    console_note("%zu finished %s safe in %s. To go on, give the same command again.", count,
                 count == 1 ? "run is" : "runs are", model->options.folder);
}

void simulator_close(simulator *model) {
    if (model->executor) {
        dispatch_close(model);
        rmdir(model->workspace); /* unless it holds kept folders */
    }
    for (open_request *request; (request = g_queue_pop_head(&model->requests));) {
        request_free_submitted(model, request);
    }
    if (interrupt_requested() && model->store && model->lock >= 0) {
        tell_what_is_safe(model);
    }
    g_clear_pointer(&model->review, review_free);
    g_clear_pointer(&model->store, store_close);
    g_clear_pointer(&model->recipe, recipe_free);
    g_clear_pointer(&model->reader, extractor_free);
    if (model->lock >= 0 && !model->is_recorded) {
        close(model->lock);
    }
    g_clear_error(&model->fault);
    g_strfreev(model->environment);
    g_free(model->failure);
    g_free(model->fingerprint);
    g_free(model->version);
    g_free(model->workspace);
    g_free(model);
}

static void add_sources(GPtrArray *paths, const GPtrArray *tree) {
    for (guint i = 0; i < tree->len; i++) {
        g_ptr_array_add(paths, ((const tree_entry *)tree->pdata[i])->source);
    }
}

void simulator_set_payer(simulator *model, const char *payer) {
    model->payer = g_intern_string(payer);
    if (model->lock >= 0 && !model->is_recorded) {
        model->is_recorded = true;
        g_autoptr(GPtrArray) files = g_ptr_array_new();
        if (model->recipe) {
            add_sources(files, model->recipe->template_files);
            add_sources(files, model->recipe->programs);
            add_sources(files, model->recipe->files);
        }
        study_state_record(model->options.folder, model->study->path, files);
    }
}

char *simulator_note(simulator *model, const char *key) {
    return model->store ? models_note(store_database(model->store), store_model(model->store), key)
                        : NULL;
}

bool simulator_set_note(simulator *model, const char *key, const char *text, GError **error) {
    return !model->store || models_set_note(store_database(model->store), store_model(model->store),
                                            key, text, error);
}

run_counts simulator_counts(const simulator *model) {
    return model->counts;
}

void simulator_advise(const simulator *model) {
    const shell_command *command = model->recipe ? model->recipe->shell : NULL;
    for (guint i = 0; command && i < command->strays->len; i++) {
        g_autofree char *advice = failure_stray_advice(command->strays->pdata[i]);
        console_warn("%s:%d: %s.", model->study->path, model->study->model.line, advice);
    }
    for (guint i = 0; command && i < command->others->len; i++) {
        console_warn(
            "a change to %s would go unnoticed. If the model reads it, list it in `files`.",
            (const char *)command->others->pdata[i]);
    }
}

double simulator_last_seconds(const simulator *model) {
    return model->last_seconds;
}

const char *simulator_version(const simulator *model) {
    return model->version;
}

const extractor *simulator_extractor(const simulator *model) {
    return model->reader;
}

const run_recipe *simulator_recipe(const simulator *model) {
    return model->recipe;
}
