#include "executor/disk_room.h"

#include "base/fault.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

enum {
    BLOCK_BYTES = 4096, /* a write that finds no room stops at a multiple of this */
    RESERVED_BYTES = 32 * BLOCK_BYTES,
    SHELL_SIGNAL_BASE = 128 /* what a shell adds to the signal that ended its child */
};

/* File systems refuse writes while they still show some room: ext4 holds back 16 MB. */
static const double TIGHT_BYTES = 32e6;
static const double AMPLE_BYTES = 1e9;
/* Several times what a fast disk takes, as a fill may be over at once. */
static const double FASTEST_BYTES_PER_SECOND = 1e10;
static const double LOOK_PAUSE[] = {5e-4, 1};
/* Files are dated by a clock that lags by up to a tick of the kernel. */
static const double FILE_CLOCK_LAG = 0.01;

void disk_look(disk_watch *watch, const char *folder) {
    struct statvfs disk;
    const double before = watch->seen;
    watch->seen = (double)g_get_real_time() / G_USEC_PER_SEC;
    watch->free_bytes = HUGE_VAL;
    if (statvfs(folder, &disk) == 0 && disk.f_blocks > 0) {
        const fsblkcnt_t blocks = geteuid() == 0 ? disk.f_bfree : disk.f_bavail;
        watch->free_bytes =
            disk.f_files > 0 && disk.f_ffree == 0 ? 0 : (double)blocks * (double)disk.f_frsize;
    }
    watch->was_tight = watch->was_tight || watch->free_bytes < TIGHT_BYTES;
    if (watch->free_bytes == 0) {
        if (watch->full_from == 0) {
            watch->full_from = before > 0 ? before : watch->seen;
        }
        watch->full_until = HUGE_VAL;
    } else if (watch->full_until > watch->seen) {
        watch->full_until = watch->seen;
    }
}

double disk_next_look(const disk_watch *watch) {
    return CLAMP(watch->free_bytes / FASTEST_BYTES_PER_SECOND, LOOK_PAUSE[0], LOOK_PAUSE[1]);
}

bool disk_could_fill_soon(const disk_watch *watch) {
    return watch->free_bytes < AMPLE_BYTES;
}

void disk_reserve_log(int file) {
    (void)fallocate(file, FALLOC_FL_KEEP_SIZE, 0, BLOCK_BYTES);
}

int disk_reserve(const char *folder) {
    const int file = open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (file >= 0) {
        (void)fallocate(file, 0, 0, RESERVED_BYTES);
    }
    return file;
}

/* The errno that the end of one of the job's logs speaks of, or 0. This alone shows a quota. */
static int find_complaint(const solver_job *job) {
    static const char *const logs[] = {JOB_STDERR, JOB_STDOUT};
    static const int codes[] = {ENOSPC, EDQUOT};
    for (size_t i = 0; i < G_N_ELEMENTS(logs); i++) {
        g_autofree char *tail = job_file_tail(job, logs[i]);
        for (size_t c = 0; tail && c < G_N_ELEMENTS(codes); c++) {
            if (strcasestr(tail, g_strerror(codes[c]))) {
                return codes[c];
            }
        }
    }
    return 0;
}

static bool is_reserved_log(const char *name, const struct statx *status) {
    return (g_str_equal(name, JOB_STDOUT) || g_str_equal(name, JOB_STDERR)) &&
           status->stx_size < BLOCK_BYTES && status->stx_blocks > 0;
}

static bool examine(const solver_job *job, const char *name, struct statx *status) {
    g_autofree char *path = job_path(job, name);
    return statx(AT_FDCWD, path, 0, STATX_BASIC_STATS | STATX_BTIME, status) == 0;
}

static double unix_time(struct statx_timestamp stamp) {
    return (double)stamp.tv_sec + 1e-9 * stamp.tv_nsec;
}

/* Whether the job may have written while the disk was full. If not, another job filled it. */
static bool wrote_while_full(const solver_job *job, const char *const *files) {
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GDir) folder = g_dir_open(job->folder, 0, NULL);
    for (const char *name; folder && (name = g_dir_read_name(folder));) {
        g_ptr_array_add(names, g_strdup(name));
    }
    for (; *files; files++) {
        g_ptr_array_add(names, g_strdup(*files));
    }
    const double from = job->disk.full_from - FILE_CLOCK_LAG;
    struct statx status;
    double last_birth = 0;
    for (guint i = 0; i < names->len; i++) {
        if (!examine(job, names->pdata[i], &status) || is_reserved_log(names->pdata[i], &status)) {
            continue;
        }
        const double birth = status.stx_mask & STATX_BTIME ? unix_time(status.stx_btime) : 0;
        if (birth <= job->disk.full_until && unix_time(status.stx_mtime) >= from) {
            return true;
        }
        last_birth = MAX(last_birth, birth);
    }
    /* A change to the folder that no new file explains is a scratch file that was removed. */
    return !examine(job, ".", &status) ||
           unix_time(status.stx_mtime) >= MAX(from, last_birth + FILE_CLOCK_LAG);
}

static bool ends_in_mid_line(const solver_job *job, const char *name) {
    g_autofree char *tail = job_file_tail(job, name);
    return tail && !g_str_has_suffix(tail, "\n");
}

static room_finding lack(const solver_job *job, int code, GError **error) {
    fault_set(error, FAULT_SYSTEM,
              "cannot finish the run in %s: %s. That run is not stored, and the finished ones are; "
              "make room, and run again",
              job->folder, g_strerror(code));
    return ROOM_LACKING;
}

static room_finding judge_file(const solver_job *job, const char *name, bool has_exited_well,
                               GError **error) {
    struct statx status;
    if (!examine(job, name, &status) || is_reserved_log(name, &status)) {
        return ROOM_ENOUGH;
    }
    struct rlimit limit;
    if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && status.stx_size == limit.rlim_cur) {
        return lack(job, EFBIG, error);
    }
    if (status.stx_size % BLOCK_BYTES != 0 ||
        (status.stx_size == 0 && g_str_equal(name, JOB_STDOUT))) {
        return ROOM_ENOUGH;
    }
    if (job->disk.was_tight) {
        return lack(job, ENOSPC, error);
    }
    /* A solver that crashes leaves such a file too, as it never empties its buffer. */
    if (!has_exited_well || !ends_in_mid_line(job, name)) {
        return ROOM_ENOUGH;
    }
    fault_set(
        error, FAULT_SYSTEM,
        "a run's %s stops in mid-line at the end of a disk block, as if a quota had cut it off",
        g_str_equal(name, JOB_STDOUT) ? "standard output" : name);
    return ROOM_DOUBTFUL;
}

room_finding disk_judge_job(const solver_job *job, const char *const *files, bool is_good,
                            GError **error) {
    if (job->status == (job->end == JOB_SIGNALLED ? 0 : SHELL_SIGNAL_BASE) + SIGXFSZ) {
        return lack(job, EFBIG, error);
    }
    const int complaint = find_complaint(job);
    if (complaint) {
        lack(job, complaint, error);
        g_prefix_error(error, "the solver's messages speak of a full disk: ");
        return ROOM_LACKING;
    }
    if (job->disk.full_from > 0 && (!is_good || wrote_while_full(job, files))) {
        return lack(job, ENOSPC, error);
    }
    room_finding finding = ROOM_ENOUGH;
    for (; *files && finding == ROOM_ENOUGH; files++) {
        finding = judge_file(job, *files, job->end == JOB_EXITED && job->status == 0, error);
    }
    return finding;
}
