/* The files that runs left, compressed in the store, so that other outputs can be read from them
 * later. As in SQLite's archives, a file is in zlib's format unless that would be no smaller. */
#ifndef RUNNER_STORE_KEPT_FILES_H
#define RUNNER_STORE_KEPT_FILES_H

#include "store/database.h"

enum {
    MAX_KEPT_MEGABYTES_A_RUN = 10, /* compressed */
    MAX_KEPT_FILE_MEGABYTES = 200, /* before that */
    MAX_KEEPING_STORE_MEGABYTES = 1000
};

/* Consecutive rows of the table `files`. */
typedef struct {
    int64_t first, count;
} file_span;

typedef struct file_pack file_pack;

/* Starts empty. */
file_pack *file_pack_new(void);
void file_pack_free(file_pack *pack);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(file_pack, file_pack_free)
/* Adds the file at `path` under `name`; with a NULL path, that the run wrote no such file. False if
 * it cannot be read, or does not fit. */
bool file_pack_add(file_pack *pack, const char *name, const char *path);

/* Within a transaction. The span is empty if the store is too large already. */
bool kept_files_store(database *db, const file_pack *pack, file_span *span, GError **error);

/* Writes the wanted files into a folder. *complete says whether the span knows of them all, be it
 * that the run wrote none. */
bool kept_files_unpack(database *db, file_span span, const char *const *wanted, const char *folder,
                       bool *complete, GError **error);

#endif
