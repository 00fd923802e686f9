#include "store/kept_files.h"

#include "base/tree.h"

#include <fcntl.h>
#include <unistd.h>
#include <zlib.h>

enum {
    MEGABYTE = 1000000,
    CHUNK_BYTES = 1 << 16,
    /* Setting up a compressor costs more than a quick run's other overhead, and gains little. */
    SMALL_FILE_BYTES = 512
};

typedef struct {
    char *name;
    size_t size;
    GString *data; /* NULL if there was no such file */
} packed_file;

struct file_pack {
    GArray *files;
    size_t bytes;
};

static void clear_file(void *data) {
    packed_file *file = data;
    g_free(file->name);
    if (file->data) {
        g_string_free(file->data, TRUE);
    }
}

file_pack *file_pack_new(void) {
    file_pack *pack = g_new0(file_pack, 1);
    pack->files = g_array_new(FALSE, FALSE, sizeof(packed_file));
    g_array_set_clear_func(pack->files, clear_file);
    return pack;
}

void file_pack_free(file_pack *pack) {
    g_array_unref(pack->files);
    g_free(pack);
}

static GString *read_whole(int file, size_t size) {
    g_autoptr(GString) data = g_string_set_size(g_string_sized_new(size), size);
    return pread(file, data->str, size, 0) == (ssize_t)size ? g_steal_pointer(&data) : NULL;
}

/* NULL if it takes more than `room` bytes. */
static GString *compress_file(int file, size_t size, size_t room) {
    z_stream stream = {0};
    if (deflateInit(&stream, Z_BEST_SPEED) != Z_OK) {
        return NULL;
    }
    g_autofree Bytef *chunk = g_malloc(CHUNK_BYTES);
    g_autoptr(GString) data = g_string_new(NULL);
    int code = Z_OK;
    while (code == Z_OK && data->len <= room) {
        const size_t left = size - stream.total_in;
        if (stream.avail_in == 0 && left > 0) {
            const ssize_t length = read(file, chunk, MIN(left, CHUNK_BYTES));
            if (length <= 0) {
                break;
            }
            stream.next_in = chunk;
            stream.avail_in = (uInt)length;
        }
        g_string_set_size(data, stream.total_out + CHUNK_BYTES);
        stream.next_out = (Bytef *)data->str + stream.total_out;
        stream.avail_out = CHUNK_BYTES;
        code = deflate(&stream, left == stream.avail_in ? Z_FINISH : Z_NO_FLUSH);
        g_string_truncate(data, stream.total_out);
    }
    deflateEnd(&stream);
    return code == Z_STREAM_END && data->len <= room ? g_steal_pointer(&data) : NULL;
}

static GString *pack_contents(int file, size_t size, size_t room) {
    g_autoptr(GString) compressed =
        size > SMALL_FILE_BYTES ? compress_file(file, size, room) : NULL;
    if (compressed && compressed->len < size) {
        return g_steal_pointer(&compressed);
    }
    return size <= room ? read_whole(file, size) : NULL;
}

bool file_pack_add(file_pack *pack, const char *name, const char *path) {
    packed_file packed = {0};
    if (path) {
        const int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
        if (file < 0) {
            return false;
        }
        struct stat status;
        if (fstat(file, &status) == 0 && status.st_size / MEGABYTE < MAX_KEPT_FILE_MEGABYTES) {
            packed.size = (size_t)status.st_size;
            packed.data = pack_contents(file, packed.size,
                                        (size_t)MAX_KEPT_MEGABYTES_A_RUN * MEGABYTE - pack->bytes);
        }
        close(file);
        if (!packed.data) {
            return false;
        }
        pack->bytes += packed.data->len;
    }
    packed.name = g_strdup(name);
    g_array_append_val(pack->files, packed);
    return true;
}

bool kept_files_store(database *db, const file_pack *pack, file_span *span, GError **error) {
    *span = (file_span){0};
    if (database_bytes(db) / MEGABYTE >= MAX_KEEPING_STORE_MEGABYTES) {
        return true;
    }
    for (guint i = 0; i < pack->files->len; i++) {
        const packed_file *file = &g_array_index(pack->files, packed_file, i);
        const GString *data = file->data;
        if (!database_ask(db, "INSERT INTO files (name, size, data) VALUES (?, ?, ?)",
                          SQL_VALUES(SQL_TEXT(file->name),
                                     data ? SQL_INTEGER(file->size) : SQL_NULL,
                                     data ? SQL_BYTES(data->str, data->len) : SQL_NULL),
                          NULL, error)) {
            return false;
        }
        span->first = i == 0 ? database_last_id(db) : span->first;
        span->count++;
    }
    return true;
}

/* From the columns size and data. NULL if they are damaged. */
static GString *unpack_contents(sql_rows *row) {
    const int64_t size = sqlite3_column_int64(row, 0);
    const void *data = sqlite3_column_blob(row, 1);
    const int length = sqlite3_column_bytes(row, 1);
    if (size == length) {
        return g_string_new_len(data, length);
    }
    if (size < 0 || size / MEGABYTE >= MAX_KEPT_FILE_MEGABYTES) {
        return NULL;
    }
    uLongf unpacked = (uLongf)size;
    g_autoptr(GString) contents = g_string_set_size(g_string_new(NULL), unpacked);
    return uncompress((Bytef *)contents->str, &unpacked, data, (uLong)length) == Z_OK &&
                   unpacked == contents->len
               ? g_steal_pointer(&contents)
               : NULL;
}

/* The paths come from `wanted` alone: a store may be someone else's. */
bool kept_files_unpack(database *db, file_span span, const char *const *wanted, const char *folder,
                       bool *complete, GError **error) {
    *complete = true;
    for (; *wanted && *complete && !*error; wanted++) {
        g_autoptr(sql_rows) row = database_query(
            db, "SELECT size, data FROM files WHERE id >= ?1 AND id < ?1 + ?2 AND name = ?3",
            SQL_VALUES(SQL_INTEGER(span.first), SQL_INTEGER(span.count), SQL_TEXT(*wanted)), error);
        *complete = database_next(row, error);
        if (*complete && sqlite3_column_type(row, 0) != SQLITE_NULL) {
            g_autoptr(GString) contents = unpack_contents(row);
            g_autofree char *path = g_build_filename(folder, *wanted, NULL);
            *complete = contents && tree_write_file(path, contents, DEFFILEMODE, error);
        }
    }
    return !*error;
}
