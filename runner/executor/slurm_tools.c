#include "executor/slurm_tools.h"

#include "base/fault.h"
#include "base/process.h"

#include <string.h>
#include <unistd.h>

enum {
    DEFAULT_ARRAY_LIMIT = 1001
};

/* A user's defaults for these tools, such as SQUEUE_STATES, could hide tasks. */
static const char QUERY_DEFAULTS[] = "^(SQUEUE|SCANCEL)_";
/* Inside a job these describe that job, and srun in our tasks would take them for its own. The
 * exceptions say how to reach Slurm. */
static const char OUTER_JOB[] =
    "^(SLURM_(?!(CONF|CONF_SERVER|CLUSTERS|JWT)=)|SLURMD_|SRUN_|PMIX?_)";
/* sbatch exits with 1 whatever went wrong, so only its words tell silence from a refusal. */
static const char NO_ANSWER[] = "timed out|Unable to contact|Connection re|Zero Bytes|"
                                "Communication .* failure|in standby mode";

static bool matches(const char *pattern, const char *text) {
    return g_regex_match_simple(pattern, text, G_REGEX_RAW, 0);
}

static char **without(char *const *environment, const char *pattern) {
    g_autoptr(GStrvBuilder) kept = g_strv_builder_new();
    for (; *environment; environment++) {
        if (!pattern || !matches(pattern, *environment)) {
            g_strv_builder_add(kept, *environment);
        }
    }
    return g_strv_builder_end(kept);
}

static G_GNUC_PRINTF(2, 3) void add(GPtrArray *words, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_ptr_array_add(words, g_strdup_vprintf(format, arguments));
    va_end(arguments);
}

static GPtrArray *command(const char *tool, const char *cluster) {
    GPtrArray *words = g_ptr_array_new_with_free_func(g_free);
    add(words, "%s", tool);
    if (cluster) {
        add(words, "--clusters=%s", cluster);
    }
    return words;
}

static void add_all(GPtrArray *words, const char *line) {
    g_autofree char **parts = g_strsplit(line, " ", -1);
    for (char **part = parts; *part; part++) {
        g_ptr_array_add(words, *part);
    }
}

/* What the tool printed. `refusal` is the kind of fault if it ran, but failed. It is detached, as
 * Ctrl-C must not cut a submission short, which would leave its outcome unknown. */
static char *call(GPtrArray *words, const char *folder, char **environment, fault_kind refusal,
                  GError **error) {
    const char *tool = words->pdata[0];
    g_ptr_array_add(words, NULL);
    g_autofree char *program = g_find_program_in_path(tool);
    const process_spec spec = {.arguments = (const char *const *)words->pdata,
                               .program = program,
                               .folder = folder,
                               .environment = environment,
                               .detached = true};
    g_auto(process_result) result = {0};
    if (!process_capture(&spec, &result)) {
        fault_set(error, FAULT_SYSTEM,
                  "cannot start %s, which `executor: slurm` needs; is Slurm on the PATH?", tool);
        return NULL;
    }
    if (result.status != 0) {
        fault_set(error, refusal, "%s failed: %s", tool, g_strstrip(result.messages));
        return NULL;
    }
    return g_steal_pointer(&result.output);
}

static char *ask(GPtrArray *words, GError **error) {
    g_auto(GStrv) environment = without(environ, QUERY_DEFAULTS);
    return call(words, NULL, environment, FAULT_SYSTEM, error);
}

char *slurm_chosen_cluster(char *const *options) {
    const char *chosen = g_getenv("SBATCH_CLUSTERS");
    for (; *options; options++) {
        const char *option = *options;
        if (matches("^(-M|--clusters?)$", option)) {
            chosen = options[1];
        } else if (matches("^--clusters?=", option)) {
            chosen = strchr(option, '=') + 1;
        } else if (g_str_has_prefix(option, "-M")) {
            chosen = option + strlen("-M");
        }
    }
    return chosen && *chosen ? g_strstrip(g_strdup(chosen)) : NULL;
}

static size_t setting(const char *configuration, const char *name, size_t otherwise) {
    const char *at = configuration ? strstr(configuration, name) : NULL;
    const size_t value =
        at ? g_ascii_strtoull(at + strlen(name) + strspn(at + strlen(name), " ="), NULL, 10) : 0;
    return value > 0 ? value : otherwise;
}

size_t slurm_array_limit(const char *cluster) {
    g_autoptr(GPtrArray) words = command("scontrol", cluster);
    add_all(words, "show config");
    g_autofree char *configuration = ask(words, NULL);
    const size_t indices = setting(configuration, "MaxArraySize", DEFAULT_ARRAY_LIMIT);
    return MIN(indices, setting(configuration, "max_array_tasks", indices));
}

submit_outcome slurm_submit(const executor_settings *settings, const slurm_settings *slurm,
                            const char *name, size_t tasks, char **cluster, GError **error) {
    g_autofree char *folder = g_build_filename(slurm->workspace, name, NULL);
    g_autoptr(GPtrArray) words = command("sbatch", NULL);
    /* The later of two options wins, and any option over a default such as SBATCH_EXPORT=NONE. */
    add(words, "--export=ALL");
    if (slurm->cores > 0) {
        add(words, "--cpus-per-task=%zu", slurm->cores);
    }
    for (char *const *option = slurm->options; *option; option++) {
        add(words, "%s", *option);
    }
    add(words, "--job-name=%s", name);
    if (settings->at_once > 0 && tasks > settings->at_once) {
        add(words, "--array=0-%zu%%%zu", tasks - 1, settings->at_once);
    } else {
        add(words, "--array=0-%zu", tasks - 1);
    }
    /* Slurm reads the whole path of a log as a pattern, and fails the task if that goes astray. */
    const char *log = strpbrk(folder, "%\\") ? "/dev/null" : "%a.log";
    add(words, "--output=%s", log);
    add(words, "--error=%s", log);
    add_all(words, "--parsable --no-requeue " SLURM_SCRIPT);
    g_auto(GStrv) environment =
        without(settings->environment, g_getenv("SLURM_JOB_ID") ? OUTER_JOB : NULL);
    g_autofree char *answer = call(words, folder, environment, FAULT_INPUT, error);
    if (!answer) {
        return matches(NO_ANSWER, (*error)->message) ? SUBMIT_UNANSWERED : SUBMIT_REFUSED;
    }
    if (matches("(^|\\n)\\d+;[-.\\w]+$", answer)) {
        *cluster = g_strstrip(g_strdup(strrchr(answer, ';') + 1));
    }
    return SUBMIT_ACCEPTED;
}

char *slurm_task_key(const char *name, size_t task) {
    return g_strdup_printf("%s/%zu", name, task);
}

GHashTable *slurm_list_tasks(const char *names, const char *cluster, GError **error) {
    g_autoptr(GPtrArray) words = command("squeue", cluster);
    add_all(words, "--noheader --all --array --format=%j/%K");
    add(words, "--user=%u", (unsigned)getuid());
    add(words, "--name=%s", names);
    g_autofree char *listing = ask(words, error);
    if (!listing) {
        return NULL;
    }
    GHashTable *tasks = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    char *rest = listing;
    for (char *line; (line = strsep(&rest, "\n"));) {
        if (strchr(g_strstrip(line), '/')) {
            g_hash_table_add(tasks, g_strdup(line));
        }
    }
    return tasks;
}

/* scancel takes one cluster at a time. */
bool slurm_cancel(const char *name, const char *cluster, GError **error) {
    const char *comma = cluster ? strchr(cluster, ',') : NULL;
    g_autofree char *first = comma ? g_strndup(cluster, (size_t)(comma - cluster)) : NULL;
    g_autoptr(GPtrArray) words = command("scancel", first ? first : cluster);
    add(words, "--user=%u", (unsigned)getuid());
    add(words, "--name=%s", name);
    g_autofree char *output = ask(words, error);
    return output && (!comma || slurm_cancel(name, comma + 1, error));
}
