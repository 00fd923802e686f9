/* Phrases: text that is written once and shown in several languages of markup.
 *
 * A phrase is any text, a user's included. Only the two marks below mean something in it. */
#ifndef RUNNER_REPORT_MARKUP_PHRASE_H
#define RUNNER_REPORT_MARKUP_PHRASE_H

#include <glib.h>
#include <stdint.h>

/* Each applies to the ASCII letters and digits after it, which may have a sign. */
#define POWER_OF_TEN "\001"
#define SUBSCRIPT "\002"

#define PF_SYMBOL "P" SUBSCRIPT "f"
#define NO_FIGURE "–"

typedef enum {
    MARKUP_PLAIN,
    MARKUP_MARKDOWN,
    MARKUP_HTML,
    MARKUP_LATEX,
    MARKUP_GNUPLOT /* inside double quotes, for text that is not enhanced */
} markup;

/* Appends the phrase on one line, escaped so that it stays text. */
void phrase_append(GString *text, markup language, const char *phrase);

/* A number as a phrase, returned by value. NO_FIGURE unless it is finite. */
typedef struct {
    char text[40];
} numeral;

/* Three digits and a power of ten: for probabilities and errors. */
numeral numeral_scientific(double value);
/* At most this many significant digits. */
numeral numeral_digits(double value, int digits);
numeral numeral_decimals(double value, int decimals);
/* With commas between the thousands. */
numeral numeral_count(uint64_t count);
/* A fraction as a signed percentage. */
numeral numeral_change(double fraction);

#endif
