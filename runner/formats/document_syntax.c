/* Turns libyaml's complaints into the slips that usually cause them. */
#include "formats/document_parse.h"

#include <string.h>

static int line_of(const char *text, const char *place) {
    int line = 1;
    for (; text < place; text++) {
        line += *text == '\n';
    }
    return line;
}

static char *copy_line(const char *text, int line) {
    for (; line > 1 && strchr(text, '\n'); line--) {
        text = strchr(text, '\n') + 1;
    }
    return g_strndup(text, strcspn(text, "\n"));
}

/* What a line that libyaml stumbled on most likely needs. */
static const char *advice_for(const char *line, const char *problem) {
    if (strstr(line, "\u00A0")) {
        return "; the line holds a no-break space, which YAML does not take for a space";
    }
    if (strstr(problem, "escape") || strstr(problem, "hexdecimal")) {
        return "; put text with backslashes in single quotes";
    }
    if (strstr(line, "{{") || strstr(line, ": \"") || strstr(line, ": '") || strstr(line, " ? ") ||
        strstr(problem, "cannot start any token")) {
        return "; put the whole value in single quotes";
    }
    return strstr(problem, "mapping values")
               ? "; check the indentation, and put a value that holds ': ' in quotes"
               : "; check the indentation, brackets and quotes";
}

void document_report_syntax(document *file, const char *source, const yaml_parser_t *parser) {
    const char *problem = parser->problem ? parser->problem : "there is not enough memory";
    const int line = parser->error == YAML_READER_ERROR
                         ? line_of(source, source + parser->problem_offset)
                         : (int)parser->problem_mark.line + 1;
    const char *no_break = strstr(source, ":\u00A0");
    g_autofree char *text = copy_line(source, line);
    const int start = (int)parser->context_mark.line + 1;
    if (memchr(text, '\t', strspn(text, " \t-"))) {
        document_fault(file, line, "a tab in the indentation; YAML allows only spaces there");
    } else if (no_break && line_of(source, no_break) <= line) {
        document_fault(file, line_of(source, no_break),
                       "a no-break space, where YAML needs an ordinary one");
    } else if (parser->context && start != line) {
        document_fault(file, line, "not valid YAML: %s %s that starts on line %d%s", problem,
                       parser->context, start, advice_for(text, problem));
    } else {
        document_fault(file, line, "not valid YAML: %s%s", problem, advice_for(text, problem));
    }
}
