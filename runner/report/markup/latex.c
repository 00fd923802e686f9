#include "report/markup/latex.h"

#include <stdbool.h>
#include <string.h>

typedef struct {
    gunichar letter;
    const char *command;
} spelling;

/* Brackets and the star are braced, as they would be options of a row's closing \\. */
static const spelling SYMBOLS[] = {{'\\', "\\textbackslash{}"},
                                   {'^', "\\textasciicircum{}"},
                                   {'~', "\\textasciitilde{}"},
                                   {'<', "\\textless{}"},
                                   {'>', "\\textgreater{}"},
                                   {'|', "\\textbar{}"},
                                   {'"', "\\texttt{\\char34}"},
                                   {'`', "\\`{}"},
                                   {'[', "{[}"},
                                   {']', "{]}"},
                                   {'*', "{*}"},
                                   {'-', "{-}"},
                                   {U'–', "--"},
                                   {U'—', "---"},
                                   {U'…', "\\ldots{}"},
                                   {U'’', "'"},
                                   {U'°', "$^\\circ$"},
                                   {U'²', "$^2$"},
                                   {U'³', "$^3$"},
                                   {U'⁴', "$^4$"},
                                   {U'¹', "$^1$"},
                                   {U'⁻', "$^-$"},
                                   {U'×', "$\\times$"},
                                   {U'·', "$\\cdot$"},
                                   {U'±', "$\\pm$"},
                                   {U'−', "$-$"},
                                   {U'≤', "$\\leq$"},
                                   {U'≥', "$\\geq$"},
                                   {U'∞', "$\\infty$"},
                                   {U'†', "$\\dagger$"},
                                   {'$', "$\\$$"},
                                   {U'µ', "$\\mu$"},
                                   {U'ß', "\\ss{}"},
                                   {U'ø', "\\o{}"},
                                   {U'Ø', "\\O{}"},
                                   {U'æ', "\\ae{}"},
                                   {U'Æ', "\\AE{}"},
                                   {U'ł', "\\l{}"},
                                   {U'Ł', "\\L{}"},
                                   {U'Γ', "$\\Gamma$"},
                                   {U'Δ', "$\\Delta$"},
                                   {U'Θ', "$\\Theta$"},
                                   {U'Λ', "$\\Lambda$"},
                                   {U'Ξ', "$\\Xi$"},
                                   {U'Π', "$\\Pi$"},
                                   {U'Σ', "$\\Sigma$"},
                                   {U'Φ', "$\\Phi$"},
                                   {U'Ψ', "$\\Psi$"},
                                   {U'Ω', "$\\Omega$"},
                                   {0, NULL}};

/* From alpha to omega, as Unicode orders them. */
static const char *const GREEK[] = {
    "\\alpha",  "\\beta", "\\gamma", "\\delta",    "\\varepsilon", "\\zeta", "\\eta",
    "\\theta",  "\\iota", "\\kappa", "\\lambda",   "\\mu",         "\\nu",   "\\xi",
    "o",        "\\pi",   "\\rho",   "\\varsigma", "\\sigma",      "\\tau",  "\\upsilon",
    "\\varphi", "\\chi",  "\\psi",   "\\omega"};

/* By their combining characters. */
static const spelling ACCENTS[] = {{0x300, "\\`"}, {0x301, "\\'"}, {0x302, "\\^"}, {0x303, "\\~"},
                                   {0x304, "\\="}, {0x306, "\\u"}, {0x307, "\\."}, {0x308, "\\\""},
                                   {0x30A, "\\r"}, {0x30B, "\\H"}, {0x30C, "\\v"}, {0x327, "\\c"},
                                   {0, NULL}};

static const char *spell(const spelling *list, gunichar letter) {
    while (list->command && list->letter != letter) {
        list++;
    }
    return list->command;
}

static bool append_accented(GString *text, gunichar letter) {
    gunichar base = 0;
    gunichar accent = 0;
    if (!g_unichar_decompose(letter, &base, &accent) || base >= 0x80 || !g_unichar_isalpha(base) ||
        !spell(ACCENTS, accent)) {
        return false;
    }
    g_string_append_printf(text, "%s{%c}", spell(ACCENTS, accent), (char)base);
    return true;
}

void latex_append_letter(GString *text, gunichar letter) {
    const char *symbol = spell(SYMBOLS, letter);
    if (symbol) {
        g_string_append(text, symbol);
    } else if (letter < 0x80) {
        g_string_append_printf(text, "%s%c", strchr("#%&_{}", (int)letter) ? "\\" : "",
                               (char)letter);
    } else if (letter >= U'α' && letter <= U'ω') {
        g_string_append_printf(text, "$%s$", GREEK[letter - U'α']);
    } else if (!append_accented(text, letter)) {
        /* XeLaTeX and LuaLaTeX take the letter itself; pdfLaTeX would stop at it. */
        g_string_append(text, "{\\ifdefined\\Umathcode ");
        g_string_append_unichar(text, letter);
        g_string_append_printf(text, "\\else[U+%04X]\\fi}", letter);
    }
}
