#include "base/early_settings.h"

#include <glib.h>
#include <string.h>

/* OpenBLAS would start a thread and map a buffer for each core, and never use them. */
static char one_blas_thread[] = "OPENBLAS_NUM_THREADS=1";
/* An idle thread would spin for milliseconds, on a core that a model run or its partner needs. */
static char short_spin[] = "GOMP_SPINCOUNT=2000";

static struct {
    char *assignment;
    const char *lender; /* a variable that no library reads as it loads */
    char **entry;
    char *displaced;
} settings[] = {{.assignment = one_blas_thread, .lender = "PATH="},
                {.assignment = short_spin, .lender = "HOME="}};

#if defined(__GLIBC__)
/* The entry for the variable that `assignment` names. */
static char **find_entry(char **environment, const char *assignment) {
    const size_t length = strcspn(assignment, "=") + 1;
    while (*environment && strncmp(*environment, assignment, length) != 0) {
        environment++;
    }
    return *environment ? environment : NULL;
}

static void apply(int argc, char **argv, char **environment) {
    (void)argc;
    (void)argv;
    for (size_t s = 0; s < G_N_ELEMENTS(settings); s++) {
        char **own = find_entry(environment, settings[s].assignment);
        settings[s].entry = own ? own : find_entry(environment, settings[s].lender);
        if (settings[s].entry) {
            settings[s].displaced = *settings[s].entry;
            *settings[s].entry = settings[s].assignment;
        }
    }
}

typedef void (*start_hook)(int argc, char **argv, char **environment);
static const start_hook before_libraries __attribute__((used, section(".preinit_array"))) = apply;
#endif

void early_settings_withdraw(void) {
    for (size_t s = 0; s < G_N_ELEMENTS(settings); s++) {
        if (settings[s].entry) {
            *settings[s].entry = settings[s].displaced;
        }
    }
}
