#include "solver/pattern/read_match.h"

#include "base/text.h"
#include "solver/output/cut_number.h"
#include "solver/pattern/hidden_values.h"

#include <math.h>
#include <string.h>

enum {
    LONGEST_SAMPLE = 40
};

typedef struct {
    selection *found;
    bool counts_letters; /* as in ^.{8}(.{8}), for fields that may touch */
    bool drops_sign;     /* on purpose, as in -?(\S+) */
    bool skips_to_group; /* as in u\D+(\d+), which stops at the first digit, wherever that is */
    GString *previous;   /* the last good number, as printed */
    bool has_non_number;
} match_reader;

static const char *end_of(text_span span) {
    return span.text + span.length;
}

/* A group such as ([0-9.]+) stops short of the exponent in 1.5D+03 or 3.78-101. */
static size_t exponent_length(const char *after) {
    const bool lettered = *after && strchr("eEdDqQ", *after);
    const bool has_sign = after[lettered] == '+' || after[lettered] == '-';
    const size_t digits = strspn(after + lettered + has_sign, "0123456789");
    const size_t length = (size_t)lettered + has_sign + digits;
    return (lettered ? digits > 0 : has_sign && digits == 3 && after[length] != '.') ? length : 0;
}

static bool stops_at_comma(const pattern_match *match) {
    const text_span group = match->group;
    const char *after = end_of(group);
    return after[0] == ',' && g_ascii_isdigit(after[1]) && group.length > 0 &&
           !memchr(group.text, '.', group.length) &&
           after[1 + strspn(after + 1, "0123456789")] != '.' && match->end == after &&
           (group.text == match->around.text || group.text[-1] != ',');
}

/* The word after a number: "mV" in 3.3mV or in 3.3 mV. */
static text_span following_word(const pattern_match *match, text_span number) {
    const char *start = end_of(number) + (*end_of(number) == ' ');
    const char *end = start;
    while (end < end_of(match->around) &&
           (*end == '%' || g_unichar_isalpha(g_utf8_get_char(end)))) {
        end = g_utf8_next_char(end);
    }
    return (text_span){start, (size_t)(end - start), number.line};
}

/* SPICE's 3.3u, 10k and 2meg, a unit with such a prefix, or a percentage. */
static bool may_scale(text_span word, const char *unit) {
    g_autofree char *text = g_strndup(word.text, word.length);
    return g_strcmp0(text, unit) != 0 && !g_str_equal(text, "mm") &&
           (strchr("afpnumkKMUNPGT%", *text) || g_str_has_prefix(text, "µ") ||
            g_str_has_prefix(text, "μ"));
}

static bool follows_minus(const pattern_match *match, text_span number) {
    static const char wide_minus[] = "\u2212";
    const size_t before = (size_t)(number.text - match->around.text);
    if (before >= strlen(wide_minus) &&
        g_str_has_prefix(number.text - strlen(wide_minus), wide_minus)) {
        return true;
    }
    return before > 0 && number.text[-1] == '-' && *number.text != '-' &&
           (before == 1 || number.text[-2] != '-');
}

/* The word that ends in a whole number, as N/mm2, m^2, S11 and float64 do; or else empty. */
static text_span enclosing_word(const pattern_match *match, text_span number) {
    const char *start = number.text;
    while (start > match->around.text && (g_ascii_isalpha(start[-1]) || start[-1] == '^')) {
        start--;
    }
    const bool is_word = start < number.text && strspn(number.text, G_CSET_DIGITS) >= number.length;
    return (text_span){start, is_word ? (size_t)(end_of(number) - start) : 0, number.line};
}

static void doubt_surroundings(const match_reader *in, const pattern_match *match,
                               text_span number) {
    selection *found = in->found;
    if (!found->doubts[DOUBT_SIGN] && !in->drops_sign && follows_minus(match, number)) {
        const char *sign = g_utf8_prev_char(number.text);
        selection_doubt(
            found, DOUBT_SIGN,
            span_describe((text_span){sign, (size_t)(end_of(number) - sign), number.line},
                          "is read without its minus sign, which the pattern leaves "
                          "outside its group"));
    }
    const text_span name = enclosing_word(match, number);
    if (!found->doubts[DOUBT_CUT] && in->skips_to_group && name.length > 0) {
        selection_doubt(found, DOUBT_CUT,
                        span_describe(name, "looks like a name or a unit, but its digits are taken "
                                            "for the value. Let the pattern say what stands just "
                                            "before its group"));
    }
    const text_span word = following_word(match, number);
    if (!found->doubts[DOUBT_SUFFIX] && word.length > 0 && word.text == end_of(number) &&
        match->end <= word.text && may_scale(word, found->output->unit)) {
        number.length += word.length;
        selection_doubt(found, DOUBT_SUFFIX,
                        span_describe(number, "is read without the letters that follow its digits, "
                                              "which may scale it. If they never change, put them "
                                              "in the pattern, after its group"));
    }
}

/* *cut is where the group took part of a number, and that may be meant; otherwise it is empty. */
static bool read_group(const match_reader *in, const pattern_match *match, text_span number,
                       double *value, text_span *cut, GError **error) {
    if (stops_at_comma(match)) {
        return span_refuse(match->group, READ_MALFORMED,
                           "is followed by what may be a decimal comma; let the pattern take the "
                           "comma, inside or after its group",
                           error);
    }
    if (!parse_value(number, value, error)) {
        return false;
    }
    if (!number_is_cut(match->around, number, *value, cut)) {
        cut->length = 0;
        return true;
    }
    if (is_non_number(cut->text, cut->length)) {
        return span_refuse(*cut, READ_NOT_FINITE, "is not a finite number", error);
    }
    return in->counts_letters ||
           span_refuse(*cut, READ_MALFORMED,
                       "is cut by the pattern; let its group take all of the number", error);
}

static void show(selection *found, const pattern_match *match, text_span number) {
    selection_show(found, match->around, number);
    const text_span word = following_word(match, number);
    const size_t length = word.length < UNIT_BYTES ? word.length : 0;
    memcpy(found->unit, word.text, length);
    found->unit[length] = '\0';
}

static void take_match(void *context, const pattern_match *match) {
    match_reader *in = context;
    selection *found = in->found;
    text_span number = match->group;
    number.length += number.length > 0 ? exponent_length(end_of(number)) : 0;
    number.length = MIN(number.length, (size_t)(end_of(match->around) - number.text));
    const bool is_taken = selection_wants_more(found);
    const bool is_unended = is_taken && match->ends_file && end_of(number) == end_of(match->around);
    double value = 0;
    text_span cut;
    GError *fault = NULL;
    if (!read_group(in, match, number, &value, &cut, &fault) ||
        (is_unended && !check_unended(found, number, in->previous->str, &fault))) {
        selection_add_fault(found, fault);
        return;
    }
    number = span_trim(number);
    if (selection_add(found, value, NAN)) {
        show(found, match, number);
    }
    if (is_taken) {
        doubt_surroundings(in, match, number);
    }
    if (is_taken && cut.length > 0) {
        selection_doubt(found, DOUBT_CUT,
                        span_describe(cut, "may be one number, of which the pattern takes a part"));
    }
    g_string_append_len(g_string_truncate(in->previous, 0), number.text,
                        (gssize)(number.length <= LONGEST_SAMPLE ? number.length : 0));
}

static void look_for_non_numbers(void *context, GString *piece, uint64_t offset) {
    (void)offset;
    match_reader *in = context;
    in->has_non_number =
        in->has_non_number || text_has_non_number(non_numbers_for(in->found->output->match), piece);
}

bool read_match(FILE *file, const pattern *compiled, selection *found, GError **error) {
    const char *text = found->output->match;
    g_autoptr(GString) previous = g_string_new(NULL);
    match_reader in = {.found = found,
                       .counts_letters = strstr(text, ".{") != NULL,
                       .drops_sign = strstr(text, "-(") || strstr(text, "-?("),
                       .skips_to_group =
                           g_regex_match_simple("^[(\\\\[]|(?<!\\\\s| )[*+]\\??\\(", text, 0, 0),
                       .previous = previous};
    const pattern_visitor visitor = {&in, take_match, look_for_non_numbers};
    if (!pattern_search(compiled, file, &visitor, error)) {
        return false;
    }
    const char *sample = previous->len > 0 ? previous->str : "1.0";
    if (in.has_non_number && !found->fault &&
        !check_hidden_values(file, compiled, found->output, sample, error)) {
        return false;
    }
    g_autofree char *shown = found->count == 0 ? text_excerpt(text) : NULL;
    return !shown || READ_FAULT(error, READ_NO_MATCH, "nothing matches the pattern '%s'", shown);
}
