#include "solver/shell.h"

#include "base/fault.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    const study_spec *study;
    shell_command *command;
    GString *script;
    GString *word;     /* without its quotes */
    size_t word_start; /* in the script */
    char quote;        /* that is open, or 0 */
    GString *nesting;  /* for each open ( or `: that letter, then the quote around it */
    bool wants_program, is_written, follows_interpreter, has_program, has_moved;
    char *missing_program;
} lexer;

static bool matches(const char *pattern, const char *text) {
    return g_regex_match_simple(pattern, text, G_REGEX_RAW, 0);
}

static const char *folder_within(const study_spec *study, char quote) {
    if (matches("^[-/.+@0-9A-Za-z_]+\\z", study->folder)) {
        return study->folder;
    }
    return quote == '"'    ? "${" STUDY_VARIABLE "}"
           : quote == '\'' ? "'\"${" STUDY_VARIABLE "}\"'"
                           : "\"${" STUDY_VARIABLE "}\"";
}

static bool is_among(const model_file *files, size_t count, const char *word) {
    g_autofree char *path = g_canonicalize_filename(word, "/run");
    for (size_t i = 0; i < count; i++) {
        g_autofree char *target = g_canonicalize_filename(files[i].target, "/run");
        const size_t length = strlen(target);
        if (strncmp(path, target, length) == 0 && (path[length] == '\0' || path[length] == '/')) {
            return true;
        }
    }
    return false;
}

static bool is_supplied(const study_model *model, const char *word) {
    return is_among(model->files, model->file_count, word) ||
           is_among(model->templates, model->template_count, word);
}

static bool is_file(const char *path) {
    return g_file_test(path, G_FILE_TEST_IS_REGULAR);
}

/* Told from logs and the like, which would change the fingerprint with every run. */
static bool is_code_or_deck(const char *path) {
    if (matches(
            "(?i)\\.(py|sh|bash|awk|pl|rb|r|jl|m|lua|tcl|js|jar|sed|so|exe|edp|sce|comm|inp|inc|"
            "msh|geo|cir|bdf|nas|key|fmu|cfg|ini|toml|xml|mat|npy|npz|pkl)\\z",
            path)) {
        return true;
    }
    char start[sizeof "\177ELF"] = "";
    FILE *file = fopen(path, "rbe");
    if (file) {
        start[fread(start, 1, sizeof start - 1, file)] = '\0';
        fclose(file);
    }
    return g_str_has_prefix(start, "#!") || g_str_equal(start, "\177ELF");
}

static void take_argument(lexer *in, const char *word) {
    if (g_path_is_absolute(word)) {
        if (is_file(word)) {
            const bool runs = in->follows_interpreter || is_code_or_deck(word);
            g_ptr_array_add(runs ? in->command->programs : in->command->others, g_strdup(word));
        }
        return;
    }
    g_autofree char *beside = g_build_filename(in->study->folder, word, NULL);
    if (!is_file(beside) || is_supplied(&in->study->model, word)) {
        return;
    }
    if (in->has_moved) {
        take_argument(in, beside); /* as in `cd {{study}} && python3 model.py` */
    } else {
        g_ptr_array_add(in->command->strays, g_strdup(word));
    }
}

/* Dakota puts the run's folder and its own on the PATH, so its drivers go without ./ before them.
 */
static bool is_local_driver(const study_spec *study, const char *word) {
    if (study->model.kind != MODEL_DAKOTA || strchr(word, '/')) {
        return false;
    }
    g_autofree char *beside = g_build_filename(study->folder, word, NULL);
    g_autofree char *on_path = g_find_program_in_path(word);
    return !on_path && (is_supplied(&study->model, word) || is_file(beside));
}

static void take_program(lexer *in, const char *word) {
    const bool is_driver = is_local_driver(in->study, word);
    const bool relative = is_driver || (strchr(word, '/') && !g_path_is_absolute(word));
    if (relative && is_supplied(&in->study->model, word)) {
        g_string_insert(in->script, (gssize)in->word_start, is_driver ? "./" : "");
        return;
    }
    g_autofree char *path = relative            ? g_build_filename(in->study->folder, word, NULL)
                            : strchr(word, '/') ? g_strdup(word)
                                                : g_find_program_in_path(word);
    if (path && is_file(path)) {
        if (relative) {
            g_autofree char *prefix = g_strconcat(folder_within(in->study, 0), "/", NULL);
            g_string_insert(in->script, (gssize)in->word_start, prefix);
        }
        g_ptr_array_add(in->command->programs, g_steal_pointer(&path));
    } else if (!path) {
        take_argument(in, word);
    } else if (!in->has_program && !strpbrk(word, "$~*?[{") &&
               (relative || !in->study->model.on_slurm)) {
        in->missing_program = g_steal_pointer(&path);
    }
}

static void end_word(lexer *in) {
    const char *word = in->word->str;
    if (in->word->len == 0) {
        return;
    }
    if (in->is_written) {
        in->is_written = false;
    } else if (!in->wants_program) {
        take_argument(in, word);
        in->follows_interpreter = in->follows_interpreter && *word == '-';
    } else if (!matches("^(\\w+=|(exec|time|env|nice|if|then|elif|else|while|do|!|\\{)\\z)",
                        word)) {
        take_program(in, word);
        in->follows_interpreter = matches("(^|/)(python[\\d.]*|(ba|da|z)?sh|\\.|Rscript)\\z", word);
        in->wants_program = false;
        in->has_program = true;
        in->has_moved = in->has_moved || g_str_equal(word, "cd");
    }
    g_string_truncate(in->word, 0);
}

/* A subshell or a command substitution starts its quoting afresh. */
static void open_or_close(lexer *in, char letter) {
    const size_t depth = in->nesting->len;
    const bool in_backquotes = depth > 0 && in->nesting->str[depth - 2] == '`';
    if (letter == '(' || (letter == '`' && !in_backquotes)) {
        g_string_truncate(in->word, 0);
        g_string_append_c(g_string_append_c(in->nesting, letter), in->quote);
        in->quote = 0;
        in->wants_program = true;
        return;
    }
    end_word(in);
    if (depth > 0) {
        in->quote = in->nesting->str[depth - 1];
        g_string_truncate(in->nesting, depth - 2);
    }
    if (in->quote) {
        g_string_assign(in->word, "$"); /* the word goes on, and is no known file */
    }
}

static size_t study_marker_length(const char *at) {
    int length = 0;
    (void)sscanf(at, "{{ study }}%n", &length);
    return (size_t)length;
}

/* The brackets, blanks and signs of a marker's formula never reach the shell. */
static size_t marker_length(const char *at) {
    const size_t inside = g_str_has_prefix(at, "{{") ? strcspn(at + 2, "{}\n$;'\"`\\") : 0;
    return inside > 0 && g_str_has_prefix(at + 2 + inside, "}}") ? inside + strlen("{{}}") : 0;
}

/* Reads a letter, or a few that belong together, and gives how many. */
static size_t step(lexer *in, const char *at) {
    const bool active = in->quote != '\'';
    if (active && at[0] == '\\' && at[1]) {
        g_string_append_len(in->word, at + 1, at[1] != '\n');
        return 2;
    }
    if (marker_length(at) > 0) {
        g_string_append_len(in->word, at, (gssize)marker_length(at));
        return marker_length(at);
    }
    if (active && at[0] == '$' && at[1] == '(') {
        open_or_close(in, '(');
        return 2;
    }
    if ((active && *at == '`') || (!in->quote && strchr("()", *at))) {
        open_or_close(in, *at);
    } else if (in->quote ? *at == in->quote : *at == '"' || *at == '\'') {
        in->quote = (char)(in->quote ? 0 : *at);
    } else if (!in->quote && *at == '#' && in->word_start == in->script->len) {
        return strcspn(at, "\n");
    } else if (!in->quote && strchr(" \t\n;&|<>", *at)) {
        end_word(in);
        in->wants_program = in->wants_program || (strchr("\n;&|", *at) && !in->is_written);
        in->is_written = in->is_written || *at == '>';
    } else {
        g_string_append_c(in->word, *at);
        return 1;
    }
    if (!in->quote && !strchr("'\"", *at)) {
        in->word_start = in->script->len + 1;
    }
    return 1;
}

static void read_words(lexer *in) {
    for (const char *at = in->study->model.command; *at;) {
        size_t length = *at == '{' ? study_marker_length(at) : 0;
        if (length > 0) {
            g_string_append(in->script, folder_within(in->study, in->quote));
            g_string_append(in->word, in->study->folder);
        } else {
            length = step(in, at);
            g_string_append_len(in->script, at, (gssize)length);
            if (length == 2 && *at == '$') {
                in->word_start = in->script->len;
            }
        }
        at += length;
    }
    end_word(in);
}

shell_command *shell_command_read(const study_spec *study, GError **error) {
    shell_command *command = g_new0(shell_command, 1);
    command->programs = g_ptr_array_new_with_free_func(g_free);
    command->others = g_ptr_array_new_with_free_func(g_free);
    command->strays = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GString) word = g_string_new(NULL);
    g_autoptr(GString) nesting = g_string_new(NULL);
    lexer in = {.study = study,
                .command = command,
                .script = g_string_new(NULL),
                .word = word,
                .nesting = nesting,
                .wants_program = true};
    read_words(&in);
    command->script = g_strchomp(g_string_free(in.script, FALSE));
    g_autofree char *missing = in.missing_program;
    if (missing) {
        fault_set(error, FAULT_INPUT, "%s:%d: the command's program does not exist: %s",
                  study->path, study->model.line, missing);
        g_clear_pointer(&command, shell_command_free);
    }
    return command;
}

void shell_command_free(shell_command *command) {
    g_free(command->script);
    g_ptr_array_unref(command->programs);
    g_ptr_array_unref(command->others);
    g_ptr_array_unref(command->strays);
    g_free(command);
}

char **shell_environment(const study_spec *study) {
    char **variables = g_environ_setenv(g_get_environ(), STUDY_VARIABLE, study->folder, TRUE);
    if (study->model.kind == MODEL_DAKOTA && g_getenv("PATH")) { /* for what the driver calls */
        g_autofree char *path = g_strconcat(
            g_getenv("PATH"), ":.", strchr(study->folder, ':') ? NULL : ":", study->folder, NULL);
        variables = g_environ_setenv(variables, "PATH", path, TRUE);
    }
    /* LC_ALL would overrule LC_NUMERIC, so it hands its locale down. */
    const char *overruling = g_getenv("LC_ALL");
    if (overruling && *overruling) {
        variables = g_environ_unsetenv(variables, "LC_ALL");
        variables = g_environ_setenv(variables, "LANG", overruling, TRUE);
        variables = g_environ_setenv(variables, "LC_CTYPE", overruling, TRUE);
    }
    return g_environ_setenv(variables, "LC_NUMERIC", "C", TRUE);
}
