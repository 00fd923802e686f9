#include "base/limits.h"
#include "base/number.h"
#include "formats/file_pattern.h"
#include "study/sections.h"

#include <string.h>

enum {
    MINUTE = 60,
    HOUR = 60 * MINUTE,
    DAY = 24 * HOUR
};

static double unit_seconds(const char *unit) {
    const struct {
        double seconds;
        const char *const *names;
    } units[] = {{1e-3, WORDS("ms")},
                 {1, WORDS("s", "sec", "second", "seconds")},
                 {MINUTE, WORDS("m", "min", "minute", "minutes")},
                 {HOUR, WORDS("h", "hr", "hour", "hours")},
                 {DAY, WORDS("d", "day", "days")}};
    for (size_t i = 0; i < G_N_ELEMENTS(units); i++) {
        if (g_strv_contains(units[i].names, unit)) {
            return units[i].seconds;
        }
    }
    return 0;
}

/* Seconds in "90", "10m", "1h 30min" or "1:30:00"; -1 for anything else, such as "1:30". */
static double parse_duration(const char *text) {
    double total = 0;
    if (!strpbrk(text, "dD") && number_parse(text, strlen(text), &total)) {
        return strchr(text, '-') && !strpbrk(text, "eE") ? -1 : total;
    }
    g_auto(GStrv) clock = g_strsplit(text, ":", 0);
    g_autofree char *spelt = g_strv_length(clock) == 3
                                 ? g_strdup_printf("%sh%sm%ss", clock[0], clock[1], clock[2])
                                 : g_ascii_strdown(text, -1);
    total = 0;
    for (const char *at = spelt; *at; at += strspn(at, " ")) {
        const size_t digits = strspn(at, "0123456789.");
        const char *unit_start = at + digits + strspn(at + digits, " ");
        g_autofree char *unit = g_strndup(unit_start, strcspn(unit_start, "0123456789. "));
        double amount = 0;
        if (!number_parse(at, digits, &amount) || unit_seconds(unit) == 0) {
            return -1;
        }
        total += amount * unit_seconds(unit);
        at = unit_start + strlen(unit);
    }
    return total;
}

static void read_duration(const node *value, const char *key, bool may_be_zero, double *seconds) {
    g_autofree char *text = read_text(value);
    if (text && g_ascii_strcasecmp(text, "none") != 0) {
        *seconds = parse_duration(text);
        if (!((*seconds > 0 || (may_be_zero && *seconds == 0)) &&
              *seconds <= (double)MAX_TIMEOUT_DAYS * DAY)) {
            node_fault(
                value,
                "%s must be a time such as 90s, 10m, 1.5h or 1:30:00, up to %d days, not '%s'", key,
                MAX_TIMEOUT_DAYS, node_shown(value));
        }
    }
}

char *read_run_path(const node *value) {
    g_autofree char *text = read_text(value);
    if (!text) {
        return NULL;
    }
    g_auto(GStrv) parts = g_strsplit(text, "/", 0);
    g_autofree char *plain = g_canonicalize_filename(text, "/");
    if (text[0] == '/' || g_strv_contains((const char *const *)parts, "..") || !plain[1]) {
        node_fault(value, "'%s' must be a path inside the run's folder", node_shown(value));
        return NULL;
    }
    return g_strdup(plain + 1);
}

static void drop_template_ending(char *target) {
    char *ending = strrchr(target, '.');
    if (ending && ending != target && ending[-1] != '/' &&
        g_strv_contains(WORDS(".tpl", ".tmpl", ".template"), ending)) {
        *ending = '\0';
    }
}

/* A listed file keeps its path, unless that leads out of the study's folder. */
static char *default_target(const node *source, bool is_template) {
    g_autofree char *inside = g_canonicalize_filename(source->text, "/");
    const bool leaves = source->text[0] == '/' || strstr(source->text, "../");
    char *target = leaves ? g_path_get_basename(inside) : g_strdup(inside + 1);
    if (is_template) {
        drop_template_ending(target);
    }
    if (!inside[1]) {
        node_fault(source, "name the files of '%s' one by one", node_shown(source));
    }
    return target;
}

/* Takes the file's texts. */
static void add_file(GArray *files, const node *source, model_file file, GHashTable *targets) {
    if (file.target && !g_hash_table_add(targets, file.target)) {
        node_fault(source, "two files would be written to '%s' in the run's folder", file.target);
    }
    g_array_append_val(files, file);
}

static bool is_among_templates(const study_model *model, const model_file *file) {
    for (size_t i = 0; model->templates && i < model->template_count; i++) {
        if (g_strcmp0(model->templates[i].target, file->target) == 0 ||
            g_strcmp0(model->templates[i].source, file->source) == 0) {
            return true;
        }
    }
    return false;
}

/* False if the source is no pattern. Under a key, the matches go into a folder of that name. A
 * pattern in `files` passes over the templates. */
static bool add_matches(const study_reader *reader, const node *key, const node *source,
                        bool are_templates, GArray *files, GHashTable *targets) {
    g_autoptr(GPtrArray) matches = read_file_pattern(source, reader->study->path);
    g_autofree char *folder = matches && key ? read_run_path(key) : NULL;
    for (guint i = 0; matches && i < matches->len; i++) {
        const file_match *match = matches->pdata[i];
        g_autofree char *target = g_build_filename(folder ? folder : "", match->name, NULL);
        if (are_templates) {
            drop_template_ending(target);
        }
        if (!is_among_templates(&reader->study->model, &(model_file){target, match->path, 0})) {
            const model_file file = {g_steal_pointer(&target), g_strdup(match->path), source->line};
            add_file(files, source, file, targets);
        }
    }
    return matches != NULL;
}

/* A mapping of targets to sources, or a list of sources. */
static model_file *read_files(const study_reader *reader, const node *list, bool are_templates,
                              GHashTable *targets, size_t *count) {
    const bool mapped = list && list->kind == NODE_MAPPING;
    const size_t items = mapped ? list->count : read_items(list, MAX_MODEL_FILES);
    GArray *files = g_array_new(FALSE, FALSE, sizeof(model_file));
    for (size_t i = 0; i < items; i++) {
        const node *source = mapped ? list->items[i] : node_item(list, i);
        const node *key = mapped ? list->keys[i] : NULL;
        if (!reader->for_sampling &&
            add_matches(reader, key, source, are_templates, files, targets)) {
            continue;
        }
        model_file file = {.line = source->line};
        file.source = reader->for_sampling ? read_text(source) : read_path(source, !are_templates);
        if (mapped || file.source) {
            file.target = mapped ? read_run_path(key) : default_target(source, are_templates);
        }
        add_file(files, source, file, targets);
    }
    *count = files->len;
    return (model_file *)(void *)g_array_free(files, FALSE);
}

static void read_slurm(const node *section, study_model *model) {
    g_autoptr(GStrvBuilder) options = g_strv_builder_new();
    if (read_keys(section, WORDS("options", "runs_per_task"))) {
        read_size(node_get(section, "runs_per_task"), 1, MAX_BATCH, &model->runs_per_task);
        const node *list = node_get(section, "options");
        for (size_t i = 0, count = read_items(list, MAX_LIST_ITEMS); i < count; i++) {
            g_autofree char *option = read_text(node_item(list, i));
            if (option) {
                g_strv_builder_add(options, option);
            }
        }
    }
    model->slurm_options = g_strv_builder_end(options);
}

static void read_pace(const node *section, study_model *model) {
    read_duration(node_get(section, "timeout"), "timeout", false, &model->timeout);
    size_t retries = 0;
    read_size(node_get(section, "retries"), 0, MAX_RETRIES, &retries);
    model->retries = (unsigned)retries;
    const node *delay = node_get(section, "retry_delay");
    read_duration(delay, "retry_delay", true, &model->retry_delay);
    if (model->retry_delay > 0 && !node_get(section, "retries")) {
        node_fault(delay, "retry_delay needs 'retries', the number of further tries");
    }
    read_size(node_get(section, "cores"), 1, MAX_CORES, &model->cores);
    read_size(node_get(section, "max_parallel"), 1, MAX_PARALLEL, &model->max_parallel);
}

static void read_command(const study_reader *reader, const node *section, study_model *model) {
    const node *command = node_get(section, "command");
    model->command = read_text(command);
    model->line = command ? command->line : section->line;
    int interface = 0;
    const node *named = node_get(section, "interface");
    const bool known = read_choice(named, WORDS("single", "batch", "dakota"), &interface) || !named;
    model->kind = (model_kind)(MODEL_SINGLE + interface);
    g_autoptr(GHashTable) targets = g_hash_table_new(g_str_hash, g_str_equal);
    model->templates =
        read_files(reader, node_get(section, "templates"), true, targets, &model->template_count);
    model->files =
        read_files(reader, node_get(section, "files"), false, targets, &model->file_count);
    read_pace(section, model);
    read_flag(node_get(section, "keep_folders"), &model->keep_folders);
    const node *batch_size = node_get(section, "batch_size");
    if (read_size(batch_size, 1, MAX_BATCH, &model->batch_size) && known &&
        model->kind != MODEL_BATCH) {
        node_fault(batch_size, "batch_size needs 'interface: batch'");
    }
    const node *format = node_get(section, "parameters_format");
    int style = 0;
    if (read_choice(format, WORDS("standard", "aprepro"), &style) && known &&
        model->kind != MODEL_DAKOTA) {
        node_fault(format, "parameters_format needs 'interface: dakota'");
    }
    model->aprepro = style == 1;
    int executor = 0;
    read_choice(node_get(section, "executor"), WORDS("local", "slurm"), &executor);
    model->on_slurm = executor == 1;
    if (node_get(section, "slurm") && !node_get(section, "executor")) {
        node_fault(
            node_get(section, "slurm"),
            "slurm settings need 'executor: slurm', or 'executor: local' to leave them unused");
    }
}

void read_model(const study_reader *reader) {
    static const char *const keys[] = {
        "command", "formula", "on_failure", "version", "collapse",
        /* From here on, for commands only. */
        "interface", "templates", "files", "timeout", "retries", "keep_folders", "batch_size",
        "executor", "slurm", "retry_delay", "cores", "max_parallel", "parameters_format", NULL};
    enum {
        FIRST_COMMAND_KEY = 5
    };
    study_model *model = &reader->study->model;
    const node *section = node_get(reader->root, "model");
    const size_t faults = document_fault_count(reader->root->owner);
    model->runs_per_task = 1;
    read_keys(section, keys);
    const bool keys_known = document_fault_count(reader->root->owner) == faults;
    read_slurm(node_get(section, "slurm"), model);
    model->version = read_text(node_get(section, "version"));
    int policy = 0;
    read_choice(node_get(section, "on_failure"), WORDS("stop", "skip"), &policy);
    model->skip_failures = policy == 1;
    const node *formulas = node_get(section, "formula");
    if (node_get(section, "command") || !keys_known) {
        read_command(reader, section, model);
        if (formulas && model->command) {
            node_fault(formulas, "a model has either a command or a formula");
        }
    }
    if (formulas) {
        model->kind = MODEL_FORMULA;
        model->line = formulas->line;
    }
    read_collapse(node_get(section, "collapse"), formulas != NULL, &model->collapse);
    for (const char *const *key = keys + FIRST_COMMAND_KEY; *key && keys_known; key++) {
        if (node_get(section, *key) && !node_get(section, "command")) {
            node_fault(node_get(section, *key), "%s needs a model with a command", *key);
        }
    }
}

static void free_files(model_file *files, size_t count) {
    for (size_t i = 0; i < count; i++) {
        g_free(files[i].target);
        g_free(files[i].source);
    }
    g_free(files);
}

void study_model_clear(study_model *model) {
    free_files(model->templates, model->template_count);
    free_files(model->files, model->file_count);
    collapse_rule_clear(&model->collapse);
    g_strfreev(model->slurm_options);
    g_free(model->command);
    g_free(model->version);
}
