#include "base/text.h"

#include "base/fault.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

enum {
    SNIFFED_BYTES = 512,
    FIRST_READ_BYTES = 1 << 16,
    MEGABYTE = 1000 * 1000,
    UTF8_BYTES_PER_BYTE = 3, /* the most that one byte of any encoding grows to */
    REPLACEMENT = 0xFFFD,
    DOS_END_OF_FILE = 0x1A,
    LONGEST_COMPARED = 64,
    LONGEST_EXCERPT = 60
};

typedef struct {
    size_t width; /* bytes in a code unit */
    bool big_endian;
} encoding;

static encoding detect(const unsigned char *bytes, size_t length) {
    if (length >= 4 && memcmp(bytes, "\xFF\xFE\0\0", 4) == 0) {
        return (encoding){4, false};
    }
    if (length >= 4 && memcmp(bytes, "\0\0\xFE\xFF", 4) == 0) {
        return (encoding){4, true};
    }
    if (length >= 2 && (memcmp(bytes, "\xFF\xFE", 2) == 0 || memcmp(bytes, "\xFE\xFF", 2) == 0)) {
        return (encoding){2, bytes[0] == 0xFE};
    }
    /* Without a mark, UTF-16 shows by its ASCII, which has a zero byte on one side only. */
    const size_t units = MIN(length, SNIFFED_BYTES) / 2;
    size_t little = 0;
    size_t big = 0;
    for (size_t i = 0; i < units; i++) {
        little += bytes[2 * i] != 0 && bytes[2 * i + 1] == 0;
        big += bytes[2 * i] == 0 && bytes[2 * i + 1] != 0;
    }
    const size_t most = MAX(little, big);
    const bool wide = 3 * most > units && 8 * MIN(little, big) < most;
    return (encoding){wide ? 2 : 1, big > little};
}

bool text_is_wide(const char *bytes, size_t length) {
    return detect((const unsigned char *)bytes, length).width > 1;
}

static gunichar code_unit(const unsigned char *at, encoding form) {
    gunichar unit = 0;
    for (size_t i = 0; i < form.width; i++) {
        unit = unit << 8 | at[form.big_endian ? i : form.width - 1 - i];
    }
    return unit;
}

static size_t decode_wide(const unsigned char *bytes, size_t length, encoding form, char *text) {
    size_t size = 0;
    size_t at = 0;
    for (; at + form.width <= length; at += form.width) {
        gunichar letter = code_unit(bytes + at, form);
        if (form.width == 2 && (letter & 0xFC00) == 0xD800 && at + 4 <= length) {
            const gunichar low = code_unit(bytes + at + 2, form);
            if ((low & 0xFC00) == 0xDC00) { /* a surrogate pair */
                letter = 0x10000 + ((letter & 0x3FF) << 10 | (low & 0x3FF));
                at += 2;
            }
        }
        letter = g_unichar_validate(letter) ? letter : REPLACEMENT;
        size += (size_t)g_unichar_to_utf8(letter, text + size);
    }
    /* Half a letter stays visible, as it may be half a digit. */
    return at < length ? size + (size_t)g_unichar_to_utf8(REPLACEMENT, text + size) : size;
}

static gunichar from_windows_1252(unsigned char byte) {
    /* Where it differs from Latin-1: bytes 0x80 to 0x9F. */
    static const gunichar2 letters[] = u"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
    return byte >= 0x80 && byte < 0xA0 ? letters[byte - 0x80] : byte;
}

static size_t decode_narrow(const char *bytes, size_t length, char *text) {
    const char *const end = bytes + length;
    size_t size = 0;
    while (bytes < end) {
        const char *stop = NULL;
        g_utf8_validate_len(bytes, (size_t)(end - bytes), &stop);
        memcpy(text + size, bytes, (size_t)(stop - bytes));
        size += (size_t)(stop - bytes);
        if (stop == end) {
            break;
        }
        size += (size_t)g_unichar_to_utf8(from_windows_1252((unsigned char)*stop), text + size);
        bytes = stop + 1;
    }
    return size;
}

/* In place. Marks go from the start of every line, where joining files leaves them. */
static size_t tidy_lines(char *text, size_t length) {
    static const char mark[] = "\xEF\xBB\xBF";
    size_t size = 0;
    text[length] = '\0';
    for (size_t at = 0; at < length;) {
        while (g_str_has_prefix(text + at, mark)) {
            at += strlen(mark);
        }
        const size_t span = strcspn(text + at, "\r\n");
        memmove(text + size, text + at, span);
        size += span;
        at += span;
        if (at < length) {
            /* A file that was converted twice has \r\r\n. */
            const size_t returns = text[at] == '\r' && text[at + 1] == '\r' && text[at + 2] == '\n'
                                       ? 2
                                       : text[at] == '\r' && text[at + 1] == '\n';
            text[size++] = text[at] == '\0' ? '\0' : '\n';
            at += returns + 1;
        }
    }
    size -= size > 0 && text[size - 1] == DOS_END_OF_FILE;
    text[size] = '\0';
    return size;
}

char *text_decode(const char *bytes, size_t *length) {
    const encoding form = detect((const unsigned char *)bytes, *length);
    const bool is_utf8 = form.width == 1 && g_utf8_validate_len(bytes, *length, NULL);
    char *text = g_try_malloc_n(*length + 1, is_utf8 ? 1 : UTF8_BYTES_PER_BYTE);
    if (!text) {
        return NULL;
    }
    if (is_utf8) {
        memcpy(text, bytes, *length);
    } else if (form.width == 1) {
        *length = decode_narrow(bytes, *length, text);
    } else {
        *length = decode_wide((const unsigned char *)bytes, *length, form, text);
    }
    *length = tidy_lines(text, *length);
    return text;
}

/* NULL with errno set, to EFBIG past the limit. Leaves room for one more byte. */
static char *read_all(FILE *file, size_t limit, size_t *length) {
    struct stat status;
    const bool sized = fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode);
    size_t room = sized ? (size_t)status.st_size + 1 : FIRST_READ_BYTES;
    g_autofree char *bytes = NULL;
    *length = 0;
    while (*length <= limit && room <= limit + 1) {
        char *larger = g_try_realloc(bytes, room);
        if (!larger) {
            errno = ENOMEM;
            return NULL;
        }
        bytes = larger;
        *length += fread(bytes + *length, 1, room - *length, file);
        if (*length < room) {
            return ferror(file) ? NULL : g_steal_pointer(&bytes);
        }
        room = MIN(2 * room, limit + 1);
    }
    errno = EFBIG;
    return NULL;
}

static char *refuse_file(const char *path, size_t max_megabytes, int cause, GError **error) {
    if (cause == EFBIG) {
        fault_set(error, FAULT_INPUT, "%s: the file is larger than the limit of %zu MB", path,
                  max_megabytes);
    } else {
        fault_set(error, cause == ENOMEM || cause == EIO ? FAULT_SYSTEM : FAULT_INPUT,
                  "cannot read %s: %s", path, g_strerror(cause));
    }
    return NULL;
}

char *text_load(const char *path, size_t max_megabytes, size_t *length, GError **error) {
    FILE *file = g_str_equal(path, "-") ? stdin : fopen(path, "rbe");
    if (!file) {
        return refuse_file(path, max_megabytes, errno, error);
    }
    g_autofree char *bytes = read_all(file, max_megabytes * MEGABYTE, length);
    const int cause = errno;
    if (file != stdin) {
        fclose(file);
    }
    if (!bytes) {
        return refuse_file(path, max_megabytes, cause, error);
    }
    if (!text_is_wide(bytes, *length) && g_utf8_validate_len(bytes, *length, NULL)) {
        *length = tidy_lines(bytes, *length); /* spares a large file its copy */
        return g_steal_pointer(&bytes);
    }
    g_autofree char *text = text_decode(bytes, length);
    if (!text) {
        return refuse_file(path, max_megabytes, ENOMEM, error);
    }
    if (strlen(text) != *length) {
        fault_set(error, FAULT_INPUT,
                  "%s: this is not a text file, as it holds zero bytes; save a workbook as CSV, "
                  "and unpack an archive",
                  path);
        return NULL;
    }
    return g_steal_pointer(&text);
}

char *text_fold(const char *name) {
    g_autofree char *valid = g_utf8_make_valid(name, -1);
    g_autofree char *normal = g_utf8_normalize(valid, -1, G_NORMALIZE_ALL_COMPOSE);
    g_autofree char *lower = g_utf8_casefold(normal, -1);
    GString *folded = g_string_new(NULL);
    for (const char *at = lower; *at; at = g_utf8_next_char(at)) {
        const gunichar letter = g_utf8_get_char(at);
        if (!g_unichar_isspace(letter) && letter != '-' && letter != '_' &&
            g_unichar_type(letter) != G_UNICODE_FORMAT) {
            g_string_append_unichar(folded, letter);
        }
    }
    return g_string_free(folded, FALSE);
}

/* Damerau and Levenshtein's distance, restricted: no letter is edited twice. */
static size_t edit_distance(const gunichar *a, size_t a_length, const gunichar *b,
                            size_t b_length) {
    size_t rows[3][LONGEST_COMPARED + 1] = {{0}};
    for (size_t i = 0; i <= a_length; i++) {
        size_t *row = rows[i % 3];
        const size_t *above = rows[(i + 2) % 3];
        const size_t *two_above = rows[(i + 1) % 3];
        for (size_t j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                row[j] = i + j;
                continue;
            }
            row[j] = MIN(above[j], row[j - 1]) + 1;
            row[j] = MIN(row[j], above[j - 1] + (a[i - 1] != b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                row[j] = MIN(row[j], two_above[j - 2] + 1);
            }
        }
    }
    return rows[a_length % 3][b_length];
}

static gunichar *folded_letters(const char *name, size_t *length) {
    g_autofree char *folded = text_fold(name);
    glong count = 0;
    gunichar *letters = g_utf8_to_ucs4_fast(folded, -1, &count);
    *length = MIN((size_t)count, LONGEST_COMPARED);
    return letters;
}

const char *text_suggest(const char *word, size_t count, const char *const *candidates) {
    size_t length = 0;
    g_autofree gunichar *letters = folded_letters(word, &length);
    const char *best = NULL;
    size_t best_distance = (length + 1) / 3 + 1; /* one slip in three letters */
    for (size_t i = 0; i < count; i++) {
        size_t other_length = 0;
        g_autofree gunichar *other = folded_letters(candidates[i], &other_length);
        const size_t distance = edit_distance(letters, length, other, other_length);
        if (distance < best_distance) {
            best = candidates[i];
            best_distance = distance;
        }
    }
    return best;
}

char *text_excerpt(const char *text) {
    g_autofree char *valid =
        g_utf8_make_valid(text, (gssize)strnlen(text, 8 * (size_t)LONGEST_EXCERPT));
    GString *excerpt = g_string_new(NULL);
    const char *at = valid;
    for (int i = 0; *at && i < LONGEST_EXCERPT; i++, at = g_utf8_next_char(at)) {
        const gunichar letter = g_utf8_get_char(at);
        g_string_append_unichar(excerpt, g_unichar_iscntrl(letter) ? ' ' : letter);
    }
    return g_string_free(g_string_append(excerpt, *at ? "..." : ""), FALSE);
}
