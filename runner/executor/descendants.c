#include "executor/descendants.h"

#include "base/clock.h"

#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static const double GRACE_SECONDS = 2;

enum {
    LONGEST_NAP_MILLISECONDS = 64,
    STAT_BYTES = 256
};

typedef struct {
    pid_t id, parent, session;
} process_entry;

static bool has_children(void) {
    pid_t ended;
    while ((ended = waitpid(-1, NULL, WNOHANG)) > 0) {
    }
    return ended == 0;
}

/* The line starts "id (name) state parent group session", and the name may hold anything. */
static bool read_entry(const char *id, process_entry *entry) {
    g_autofree char *path = g_build_filename("/proc", id, "stat", NULL);
    FILE *file = fopen(path, "rbe");
    if (!file) {
        return false;
    }
    char line[STAT_BYTES];
    line[fread(line, 1, sizeof line - 1, file)] = '\0';
    fclose(file);
    char *at = strrchr(line, ')');
    if (!at || strlen(at) < strlen(") S ")) {
        return false;
    }
    entry->id = (pid_t)strtol(line, NULL, 10);
    entry->parent = (pid_t)strtol(at + strlen(") S "), &at, 10);
    (void)strtol(at, &at, 10);
    entry->session = (pid_t)strtol(at, NULL, 10);
    return true;
}

static bool is_listed(const GArray *list, pid_t id) {
    for (guint i = 0; list && i < list->len; i++) {
        if (g_array_index(list, process_entry, i).id == id) {
            return true;
        }
    }
    return false;
}

static GArray *list_except(const GArray *spared) {
    GArray *found = g_array_new(FALSE, FALSE, sizeof(process_entry));
    g_autoptr(GDir) folder = has_children() ? g_dir_open("/proc", 0, NULL) : NULL;
    g_autoptr(GArray) all = g_array_new(FALSE, FALSE, sizeof(process_entry));
    for (const char *name; folder && (name = g_dir_read_name(folder));) {
        process_entry entry;
        if (g_ascii_isdigit(*name) && read_entry(name, &entry) && !is_listed(spared, entry.id)) {
            g_array_append_val(all, entry);
        }
    }
    for (guint next = 0; next <= found->len; next++) {
        const pid_t parent = next ? g_array_index(found, process_entry, next - 1).id : getpid();
        for (guint i = all->len; i-- > 0;) {
            if (g_array_index(all, process_entry, i).parent == parent) {
                g_array_append_val(found, g_array_index(all, process_entry, i));
                g_array_remove_index_fast(all, i);
            }
        }
    }
    return found;
}

GArray *descendants_list(void) {
    return list_except(NULL);
}

/* Whether there were any. `session` 0 stands for all. */
static bool send_signal(const GArray *spared, pid_t session, int signal_number) {
    g_autoptr(GArray) list = list_except(spared);
    bool any = false;
    for (guint i = 0; i < list->len; i++) {
        const process_entry *entry = &g_array_index(list, process_entry, i);
        if (session == 0 || entry->session == session) {
            kill(entry->id, signal_number);
            any = true;
        }
    }
    return any;
}

/* Repeats the signal until none is left or the grace is over, as a process may start another. */
static void signal_until_gone(const GArray *spared, pid_t session, int signal_number) {
    const double deadline = clock_now() + GRACE_SECONDS;
    for (int nap = 1; send_signal(spared, session, signal_number) && clock_now() < deadline;
         nap = MIN(2 * nap, LONGEST_NAP_MILLISECONDS)) {
        poll(NULL, 0, nap);
    }
}

void descendants_terminate(const GArray *spared) {
    if (send_signal(spared, 0, SIGTERM)) {
        signal_until_gone(spared, 0, 0);
        signal_until_gone(spared, 0, SIGKILL);
    }
}

void descendants_kill_session(pid_t session) {
    signal_until_gone(NULL, session, SIGKILL);
}
