#include "executor/slurm_tools.h"

#include "base/fault.h"
#include "solver/shell.h"

#include <string.h>
#include <unistd.h>

enum {
    DEFAULT_ARRAY_LIMIT = 1001
};

static GPtrArray *words_of(const char *line) {
    GPtrArray *words = g_ptr_array_new_with_free_func(g_free);
    g_autofree char **parts = g_strsplit(line, " ", -1);
    for (char **part = parts; *part; part++) {
        g_ptr_array_add(words, *part);
    }
    return words;
}

/* Ctrl-C must not cut a submission short, which would leave its outcome unknown. */
static void leave_process_group(void *unused) {
    (void)unused;
    setpgid(0, 0);
}

/* What the tool printed. `refusal` is the kind of fault if it ran, but failed. */
static char *call(GPtrArray *words, const char *folder, char **environment, fault_kind refusal,
                  GError **error) {
    const char *tool = words->pdata[0];
    g_ptr_array_add(words, NULL);
    g_autofree char *output = NULL;
    g_autofree char *complaint = NULL;
    int status = 0;
    if (!g_spawn_sync(folder, (char **)words->pdata, environment, G_SPAWN_SEARCH_PATH,
                      leave_process_group, NULL, &output, &complaint, &status, NULL)) {
        fault_set(error, FAULT_SYSTEM,
                  "cannot start %s, which `executor: slurm` needs; is Slurm on the PATH?", tool);
        return NULL;
    }
    if (status != 0) {
        fault_set(error, refusal, "%s failed: %s", tool, g_strstrip(complaint));
        return NULL;
    }
    return g_steal_pointer(&output);
}

/* The user's defaults for these tools, such as SQUEUE_STATES, could hide tasks. */
static char *ask(GPtrArray *words, GError **error) {
    g_auto(GStrv) environment = g_get_environ();
    g_auto(GStrv) names = g_listenv();
    for (char **name = names; *name; name++) {
        if (g_str_has_prefix(*name, "SQUEUE_") || g_str_has_prefix(*name, "SCANCEL_")) {
            environment = g_environ_unsetenv(environment, *name);
        }
    }
    return call(words, NULL, environment, FAULT_SYSTEM, error);
}

static size_t setting(const char *configuration, const char *name, size_t otherwise) {
    const char *at = configuration ? strstr(configuration, name) : NULL;
    const size_t value =
        at ? g_ascii_strtoull(at + strlen(name) + strspn(at + strlen(name), " ="), NULL, 10) : 0;
    return value > 0 ? value : otherwise;
}

size_t slurm_array_limit(void) {
    g_autoptr(GPtrArray) words = words_of("scontrol show config");
    g_autofree char *configuration = ask(words, NULL);
    const size_t indices = setting(configuration, "MaxArraySize", DEFAULT_ARRAY_LIMIT);
    return MIN(indices, setting(configuration, "max_array_tasks", indices));
}

bool slurm_submit(const study_spec *study, const char *name, const char *folder, size_t tasks,
                  GError **error) {
    g_autoptr(GPtrArray) words = words_of("sbatch");
    for (char **option = study->model.slurm_options; option && *option; option++) {
        g_ptr_array_add(words, g_strdup(*option));
    }
    /* These come last, to overrule the user's. */
    g_ptr_array_add(words, g_strdup_printf("--job-name=%s", name));
    g_ptr_array_add(words, g_strdup_printf("--array=0-%zu", tasks - 1));
    /* Slurm reads the whole path of a log as a pattern, and fails the task if that goes astray. */
    const char *log = strpbrk(folder, "%\\") ? "/dev/null" : "%a.log";
    g_ptr_array_add(words, g_strdup_printf("--output=%s", log));
    g_ptr_array_add(words, g_strdup_printf("--error=%s", log));
    g_ptr_array_extend_and_steal(words, words_of("--parsable --no-requeue " SLURM_SCRIPT));
    g_auto(GStrv) environment = shell_environment(study);
    g_autofree char *number = call(words, folder, environment, FAULT_INPUT, error);
    return number != NULL;
}

char *slurm_task_key(const char *name, size_t task) {
    return g_strdup_printf("%s/%zu", name, task);
}

GHashTable *slurm_list_tasks(const char *names, GError **error) {
    g_autoptr(GPtrArray) words = words_of("squeue --noheader --all --array --format=%j/%K");
    g_ptr_array_add(words, g_strdup_printf("--user=%u", (unsigned)getuid()));
    g_ptr_array_add(words, g_strdup_printf("--name=%s", names));
    g_autofree char *listing = ask(words, error);
    if (!listing) {
        return NULL;
    }
    GHashTable *tasks = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    char *rest = listing;
    for (char *line; (line = strsep(&rest, "\n"));) {
        if (*g_strstrip(line)) {
            g_hash_table_add(tasks, g_strdup(line));
        }
    }
    return tasks;
}

bool slurm_cancel(const char *name, GError **error) {
    g_autoptr(GPtrArray) words = words_of("scancel");
    g_ptr_array_add(words, g_strdup_printf("--user=%u", (unsigned)getuid()));
    g_ptr_array_add(words, g_strdup_printf("--name=%s", name));
    g_autofree char *output = ask(words, error);
    return output != NULL;
}
