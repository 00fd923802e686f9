#include "formats/formula_text.h"

#include "base/fault.h"
#include "base/limits.h"
#include "base/number.h"
#include "base/text.h"
#include "formats/formula.h"

#include <string.h>

enum {
    LONGEST_TRANSLATION = 19900 /* muparser takes under 20000 bytes */
};

static const char *const functions[] = {
    "min",   "max",   "abs",  "sqrt",  "exp",  "log",   "ln",   "log10", "log2", "sin",
    "cos",   "tan",   "asin", "acos",  "atan", "atan2", "sinh", "cosh",  "tanh", "asinh",
    "acosh", "atanh", "sign", "floor", "ceil", "pow",   "erf",  "erfc",  NULL};

typedef struct {
    bool is_call;
    bool compares; /* since the last comma, ?, :, && or || */
} bracket;

typedef struct {
    const char *at;
    size_t variable_count;
    const char *const *variables;
    GArray *used, *constants;
    GString *out;
    bracket brackets[MAX_NESTING + 1];
    size_t depth;
    bool after_value, after_function;
    bool negated; /* the text so far ends with a minus sign */
} translator;

static bool is_name_letter(gunichar letter) {
    return g_unichar_isalnum(letter) || g_unichar_ismark(letter) || letter == '_';
}

/* A name may end with an index, as the points of a field do: k[12]. */
static const char *end_of_name(const char *at) {
    while (is_name_letter(g_utf8_get_char(at))) {
        at = g_utf8_next_char(at);
    }
    const size_t digits = *at == '[' ? strspn(at + 1, "0123456789") : 0;
    return digits > 0 && at[digits + 1] == ']' ? at + digits + 2 : at;
}

static const char *end_of_number(const char *at) {
    at += strspn(at, "0123456789.");
    if (*at && strchr("eEdD", *at)) {
        const char *exponent = at + 1 + (at[1] == '-' || at[1] == '+');
        return g_ascii_isdigit(*exponent) ? exponent + strspn(exponent, "0123456789") : at;
    }
    return at;
}

GPtrArray *formula_names(const char *text) {
    GPtrArray *names = g_ptr_array_new_with_free_func(g_free);
    for (const char *at = text, *end; *at; at = end) {
        if (g_ascii_isdigit(*at)) {
            end = end_of_number(at);
        } else if (is_name_letter(g_utf8_get_char(at))) {
            end = end_of_name(at);
            g_ptr_array_add(names, g_strndup(at, (size_t)(end - at)));
        } else {
            end = g_utf8_next_char(at);
        }
    }
    return names;
}

static bool refuse_name(const char *what, const char *name, size_t count, const char *const *known,
                        GError **error) {
    if (strstr(name, "²") || strstr(name, "³")) {
        return FAULT(error, FAULT_INPUT, "unknown %s '%s'; write a power as x^2", what, name);
    }
    const char *near = text_suggest(name, count, known);
    if (near) {
        return FAULT(error, FAULT_INPUT, "unknown %s '%s'; did you mean '%s'?", what, name, near);
    }
    return FAULT(error, FAULT_INPUT, "unknown %s '%s'%s", what, name,
                 g_str_equal(name, "e") ? "; write exp(1) for Euler's number" : "");
}

/* Keyboards differ: the micro sign and Greek mu, for one, are the same letter. */
static size_t find_variable(const translator *state, const char *name) {
    for (size_t i = 0; i < state->variable_count; i++) {
        if (g_str_equal(name, state->variables[i])) {
            return i;
        }
    }
    g_autofree char *normal = g_utf8_normalize(name, -1, G_NORMALIZE_ALL);
    for (size_t i = 0; !g_str_is_ascii(name) && i < state->variable_count; i++) {
        g_autofree char *other = g_utf8_normalize(state->variables[i], -1, G_NORMALIZE_ALL);
        if (!g_str_is_ascii(state->variables[i]) && g_strcmp0(normal, other) == 0) {
            return i;
        }
    }
    return state->variable_count;
}

static void append_variable(translator *state, size_t variable) {
    guint slot = 0;
    while (slot < state->used->len && g_array_index(state->used, size_t, slot) != variable) {
        slot++;
    }
    if (slot == state->used->len) {
        g_array_append_val(state->used, variable);
    }
    g_string_append_printf(state->out, "v%u", slot);
}

static bool translate_name(translator *state, GError **error) {
    const char *start = state->at;
    state->at = end_of_name(start);
    g_autofree char *name = g_strndup(start, (size_t)(state->at - start));
    const size_t variable = find_variable(state, name);
    const bool is_variable = variable < state->variable_count;
    const bool is_called = state->at[strspn(state->at, " \t\n")] == '(';
    g_autofree char *lower = g_ascii_strdown(name, -1);
    state->after_function = is_called && g_strv_contains(functions, lower);
    state->after_value = !state->after_function;
    if (state->after_function) {
        g_string_append(state->out, g_str_equal(lower, "log") ? "ln" : lower);
    } else if (is_variable) {
        append_variable(state, variable);
    } else if (g_str_equal(lower, "pi") || g_str_equal(name, "π")) {
        g_string_append(state->out, "pi");
    } else if (is_called) {
        return refuse_name("function", name, G_N_ELEMENTS(functions) - 1, functions, error);
    } else {
        return refuse_name("name", name, state->variable_count, state->variables, error);
    }
    return true;
}

static bool translate_number(translator *state, GError **error) {
    const char *start = state->at;
    const char *end = end_of_number(start);
    double value = 0;
    if (!number_parse(start, (size_t)(end - start), &value)) {
        return FAULT(error, FAULT_INPUT, "'%.*s' is not a finite number", (int)(end - start),
                     start);
    }
    if (g_str_has_suffix(state->out->str, "^")) {
        number_append(state->out, value); /* so that a square is a product */
    } else {
        g_string_append_printf(state->out, "c%u", state->constants->len);
        g_array_append_val(state->constants, value);
    }
    state->at = end;
    state->after_value = true;
    return true;
}

static bool follow_brackets(translator *state, const char *symbol, GError **error) {
    bracket *inner = &state->brackets[state->depth];
    if (*symbol == '(') {
        if (state->depth == MAX_NESTING) {
            return FAULT(error, FAULT_INPUT, "brackets nest deeper than the limit of %d",
                         MAX_NESTING);
        }
        state->brackets[++state->depth] = (bracket){.is_call = state->after_function};
    } else if (*symbol == ')') {
        return state->depth-- > 0 || FAULT(error, FAULT_INPUT, "a ')' has no '(' before it");
    } else if (*symbol == ',' && !inner->is_call) {
        return FAULT(
            error, FAULT_INPUT,
            "a comma outside a function's arguments; if it is a decimal comma, write a point");
    } else if (strchr("<>=!", *symbol)) {
        if (inner->compares) {
            return FAULT(error, FAULT_INPUT, "comparisons cannot be chained; write a < b && b < c");
        }
        inner->compares = true;
    } else if (strchr(",?:&|", *symbol)) {
        inner->compares = false;
    }
    return true;
}

static void append_symbol(translator *state, const char *symbol) {
    static const char *const renamed[][2] = {{"<", " $lt "},   {"<=", " $le "}, {">", " $gt "},
                                             {">=", " $ge "},  {"==", " $eq "}, {"!=", " $ne "},
                                             {"&&", " $and "}, {"||", " $or "}, {"?", " $if 0?"}};
    for (size_t i = 0; i < G_N_ELEMENTS(renamed); i++) {
        symbol = g_str_equal(symbol, renamed[i][0]) ? renamed[i][1] : symbol;
    }
    /* muparser takes one sign at most. */
    const bool is_sign = !state->after_value && *symbol != '(';
    if (is_sign && *symbol == '-' && state->negated) {
        g_string_truncate(state->out, state->out->len - 1);
    } else if (!is_sign || *symbol == '-') {
        g_string_append(state->out, symbol);
    }
    state->negated = is_sign && state->negated != (*symbol == '-');
}

static bool translate_symbol(translator *state, GError **error) {
    static const char *const symbols[][2] = {
        {"**", "^"},  {"<=", "<="},    {">=", ">="}, {"==", "=="}, {"!=", "!="}, {"&&", "&&"},
        {"||", "||"}, {"+", "+"},      {"-", "-"},   {"*", "*"},   {"/", "/"},   {"^", "^"},
        {"<", "<"},   {">", ">"},      {"?", "?"},   {":", ":"},   {",", ","},   {"(", "("},
        {")", ")"},   {"\u2212", "-"}, {"×", "*"},   {"·", "*"},   {"≤", "<="},  {"≥", ">="}};
    for (size_t i = 0; i < G_N_ELEMENTS(symbols); i++) {
        const char *symbol = symbols[i][1];
        if (strncmp(state->at, symbols[i][0], strlen(symbols[i][0])) != 0) {
            continue;
        }
        if (!state->after_value && !strchr("(+-", *symbol)) {
            return FAULT(error, FAULT_INPUT, "a value is missing before '%s'", symbols[i][0]);
        }
        const bool sound = follow_brackets(state, symbol, error);
        append_symbol(state, symbol);
        state->at += strlen(symbols[i][0]);
        state->after_value = *symbol == ')';
        state->after_function = false;
        return sound;
    }
    if (*state->at == '=') {
        return FAULT(error, FAULT_INPUT,
                     "'=' has no meaning here; give the right-hand side alone, or compare with ==");
    }
    return FAULT(error, FAULT_INPUT, "'%.*s' has no meaning in a formula",
                 (int)(g_utf8_next_char(state->at) - state->at), state->at);
}

static bool translate_token(translator *state, GError **error) {
    const gunichar letter = g_utf8_get_char(state->at);
    const bool is_number = g_ascii_isdigit(*state->at) || letter == '.';
    if (g_unichar_isspace(letter)) {
        state->at = g_utf8_next_char(state->at);
        return true;
    }
    if (state->after_value && (is_number || is_name_letter(letter) || letter == '(')) {
        g_autofree char *rest = text_excerpt(state->at);
        return FAULT(error, FAULT_INPUT, "an operator such as * is missing before '%s'", rest);
    }
    if (is_number) {
        return translate_number(state, error);
    }
    return is_name_letter(letter) ? translate_name(state, error) : translate_symbol(state, error);
}

char *formula_translate(const char *text, size_t variable_count, const char *const *variables,
                        GArray *used, GArray *constants, GError **error) {
    g_autoptr(GString) out = g_string_new(NULL);
    translator state = {.at = text,
                        .variable_count = variable_count,
                        .variables = variables,
                        .used = used,
                        .constants = constants,
                        .out = out};
    bool sound = true;
    while (sound && *state.at) {
        sound = translate_token(&state, error) &&
                (out->len <= LONGEST_TRANSLATION ||
                 FAULT(error, FAULT_INPUT,
                       "it is longer than the limit of about 4000 names and numbers"));
    }
    sound = sound &&
            (state.after_value || FAULT(error, FAULT_INPUT, "a value is missing at the end")) &&
            (state.depth == 0 || FAULT(error, FAULT_INPUT, "a '(' is never closed"));
    return sound ? g_strdup(out->str) : NULL;
}
