#include "solver/output/text_stream.h"

#include "base/text.h"

#include <string.h>

enum {
    PIECE_BYTES = 1 << 16,
    LONGEST_LINE = 1 << 22
};

struct text_stream {
    FILE *file;
    GString *raw;
    size_t unit;      /* bytes in a code unit; 0 before the first read */
    size_t mark_size; /* of a byte-order mark that stays at the start of `raw` for every piece */
    GString *lines;
    size_t consumed; /* of `lines` */
    long line_count;
};

text_stream *text_stream_new(FILE *file) {
    rewind(file);
    text_stream *stream = g_new(text_stream, 1);
    *stream = (text_stream){.file = file, .raw = g_string_new(NULL), .lines = g_string_new(NULL)};
    return stream;
}

void text_stream_free(text_stream *stream) {
    g_string_free(stream->raw, TRUE);
    g_string_free(stream->lines, TRUE);
    g_free(stream);
}

static void detect_encoding(text_stream *stream) {
    GString *raw = stream->raw;
    stream->unit = 1;
    if (!text_is_wide(raw->str, raw->len)) {
        return;
    }
    const bool widest = raw->len >= 4 && (memcmp(raw->str, "\xFF\xFE\0\0", 4) == 0 ||
                                          memcmp(raw->str, "\0\0\xFE\xFF", 4) == 0);
    stream->unit = stream->mark_size = widest ? 4 : 2;
    if (!widest && raw->str[0] != '\xFF' && raw->str[0] != '\xFE') {
        g_string_prepend(raw, raw->str[0] ? "\xFF\xFE" : "\xFE\xFF");
    }
}

/* Where a piece can stop without splitting a line, or at least a word. */
static size_t piece_length(const text_stream *stream) {
    const GString *raw = stream->raw;
    const char *last = memrchr(raw->str, '\n', raw->len);
    last = last ? last : memrchr(raw->str, ' ', raw->len);
    return last ? ((size_t)(last - raw->str) / stream->unit + 1) * stream->unit : raw->len;
}

bool text_stream_append(text_stream *stream, GString *text) {
    GString *raw = stream->raw;
    char bytes[PIECE_BYTES];
    const size_t fresh = feof(stream->file) ? 0 : fread(bytes, 1, sizeof bytes, stream->file);
    g_string_append_len(raw, bytes, (gssize)fresh);
    if (stream->unit == 0) {
        detect_encoding(stream);
    }
    if (raw->len == stream->mark_size) {
        return false;
    }
    const size_t taken = fresh == PIECE_BYTES ? piece_length(stream) : raw->len;
    size_t length = taken;
    g_autofree char *piece = text_decode(raw->str, &length);
    if (!piece) {
        g_error("failed to allocate room for the model's output");
    }
    g_string_append_len(text, piece, (gssize)length);
    g_string_erase(raw, (gssize)stream->mark_size, (gssize)(taken - stream->mark_size));
    return true;
}

bool text_stream_next_line(text_stream *stream, text_line *line) {
    GString *lines = stream->lines;
    *line = (text_line){.number = stream->line_count + 1};
    size_t searched = stream->consumed;
    const char *end;
    while (!(end = memchr(lines->str + searched, '\n', lines->len - searched))) {
        g_string_erase(lines, 0, (gssize)stream->consumed);
        stream->consumed = 0;
        line->cut = line->cut || lines->len > LONGEST_LINE;
        searched = g_string_truncate(lines, LONGEST_LINE)->len;
        if (!text_stream_append(stream, lines)) {
            break;
        }
    }
    line->text = lines->str + stream->consumed;
    line->ended = end != NULL;
    line->length = end ? (size_t)(end - line->text) : lines->len;
    stream->consumed += line->length + line->ended;
    stream->line_count++;
    return line->ended || line->length > 0;
}

text_span text_line_span(const text_line *line) {
    return (text_span){line->text, line->length, line->number};
}
