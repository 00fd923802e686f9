#include "store/study_state.h"

#include "base/clock.h"
#include "base/console.h"
#include "base/fault.h"
#include "base/files.h"
#include "base/interrupt.h"

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <sys/stat.h>
#include <unistd.h>

static const char STATE_FILE[] = ".state";
static const char GROUP[] = "study";
static const char FILES_GROUP[] = "files";
/* Steps may follow each other faster than a file can be replaced. */
static const double SHORTEST_PAUSE = 0.25;

enum {
    MOST_WATCHED_FILES = 200 /* the record is written several times a second */
};

static const char *const stage_names[] = {[STUDY_UNKNOWN] = "unknown",
                                          [STUDY_RUNNING] = "running",
                                          [STUDY_INTERRUPTED] = "interrupted",
                                          [STUDY_STOPPED] = "stopped",
                                          [STUDY_FINISHED] = "finished"};

static struct {
    char *path;
    GKeyFile *keys;
    double written;
} record;

int study_state_lock(const char *folder, GError **error) {
    g_autofree char *path = g_build_filename(folder, RESULTS_LOCK, NULL);
    const int file = open(path, O_RDWR | O_CREAT | O_CLOEXEC, DEFFILEMODE);
    if (file < 0) {
        fault_from_errno(error, "write", path);
        return -1;
    }
    /* Such a lock works over NFS, and no child inherits it. */
    const struct flock lock = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
    if (fcntl(file, F_SETLK, &lock) == 0) {
        return file;
    }
    if (errno == EACCES || errno == EAGAIN) {
        fault_set(error, FAULT_INPUT,
                  "another tailrank is already running in %s; wait for it, or choose another "
                  "folder with -o",
                  folder);
    } else {
        fault_from_errno(error, "lock", path);
    }
    close(file);
    return -1;
}

static bool is_locked(const char *folder) {
    g_autofree char *path = g_build_filename(folder, RESULTS_LOCK, NULL);
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0) {
        return false;
    }
    struct flock lock = {.l_type = F_RDLCK, .l_whence = SEEK_SET};
    const bool locked = fcntl(file, F_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
    close(file);
    return locked;
}

static void set_text(const char *key, const char *text) {
    if (text) {
        g_autofree char *valid = g_utf8_make_valid(text, -1);
        g_key_file_set_string(record.keys, GROUP, key, valid);
    }
}

static void set_time(const char *key) {
    g_key_file_set_int64(record.keys, GROUP, key, g_get_real_time() / G_USEC_PER_SEC);
}

static void write_record(study_stage stage) {
    set_text("stage", stage_names[stage]);
    set_time("updated");
    g_autofree char *text = g_key_file_to_data(record.keys, NULL, NULL);
    g_autoptr(GString) contents = g_string_new(text);
    files_replace(record.path, contents, NULL);
    record.written = clock_now();
}

static void hear(const console_state *state) {
    set_text("progress", state->progress);
    set_text("estimates", state->estimates);
    if (clock_now() - record.written >= SHORTEST_PAUSE) {
        write_record(STUDY_RUNNING);
    }
}

/* NULL if the file is not there, as when the folder is seen from another machine. */
static char *stamp_of(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode)
               ? g_strdup_printf("%jd.%09ld", (intmax_t)status.st_mtim.tv_sec,
                                 status.st_mtim.tv_nsec)
               : NULL;
}

/* The key is the path as in a URI, which any bytes fit. */
static void watch_file(const char *path) {
    g_autofree char *absolute = g_canonicalize_filename(path, NULL);
    g_autofree char *key = g_uri_escape_string(absolute, "/", FALSE);
    g_autofree char *stamp = stamp_of(absolute);
    if (stamp) {
        g_key_file_set_string(record.keys, FILES_GROUP, key, stamp);
    }
}

static char *find_edited(GKeyFile *keys) {
    g_auto(GStrv) names = g_key_file_get_keys(keys, FILES_GROUP, NULL, NULL);
    for (char **name = names; name && *name; name++) {
        g_autofree char *path = g_uri_unescape_string(*name, NULL);
        g_autofree char *then = g_key_file_get_string(keys, FILES_GROUP, *name, NULL);
        g_autofree char *now = path ? stamp_of(path) : NULL;
        if (now && g_strcmp0(now, then) != 0) {
            return g_steal_pointer(&path);
        }
    }
    return NULL;
}

void study_state_record(const char *folder, const char *study_path, const GPtrArray *model_files) {
    g_free(record.path);
    g_clear_pointer(&record.keys, g_key_file_unref);
    record.path = g_build_filename(folder, STATE_FILE, NULL);
    record.keys = g_key_file_new();
    set_text("path", study_path);
    set_time("started");
    watch_file(study_path);
    for (guint i = 0; i < MIN(model_files->len, MOST_WATCHED_FILES); i++) {
        watch_file(model_files->pdata[i]);
    }
    write_record(STUDY_RUNNING);
    console_set_listener(hear);
}

void study_state_finish(const GError *error) {
    if (!record.keys) {
        return;
    }
    const bool has_finished =
        !error || error->code == FAULT_UNCONVERGED || error->code == FAULT_MISSED;
    set_text("message", error ? error->message : NULL);
    write_record(has_finished            ? STUDY_FINISHED
                 : interrupt_requested() ? STUDY_INTERRUPTED
                                         : STUDY_STOPPED);
}

void study_state_read(const char *folder, study_state *state) {
    /* The lock first: a runner writes its last record before it lets go. */
    const bool was_locked = is_locked(folder);
    g_autofree char *path = g_build_filename(folder, STATE_FILE, NULL);
    g_autoptr(GKeyFile) keys = g_key_file_new();
    g_key_file_load_from_file(keys, path, G_KEY_FILE_NONE, NULL);
    g_autofree char *name = g_key_file_get_string(keys, GROUP, "stage", NULL);
    study_stage stage = STUDY_FINISHED;
    while (stage > STUDY_UNKNOWN && g_strcmp0(name, stage_names[stage]) != 0) {
        stage--;
    }
    if (stage != STUDY_RUNNING && is_locked(folder)) {
        /* The record is of an earlier run, and another command has the folder now. */
        *state = (study_state){.stage = STUDY_RUNNING};
        return;
    }
    const bool was_killed = stage == STUDY_RUNNING && !was_locked && !is_locked(folder);
    *state = (study_state){.stage = was_killed ? STUDY_INTERRUPTED : stage,
                           .study_path = g_key_file_get_string(keys, GROUP, "path", NULL),
                           .progress = g_key_file_get_string(keys, GROUP, "progress", NULL),
                           .estimates = g_key_file_get_string(keys, GROUP, "estimates", NULL),
                           .message = g_key_file_get_string(keys, GROUP, "message", NULL),
                           .edited = find_edited(keys),
                           .started = g_key_file_get_int64(keys, GROUP, "started", NULL),
                           .updated = g_key_file_get_int64(keys, GROUP, "updated", NULL)};
}

void study_state_clear(study_state *state) {
    g_free(state->study_path);
    g_free(state->progress);
    g_free(state->estimates);
    g_free(state->message);
    g_free(state->edited);
}
