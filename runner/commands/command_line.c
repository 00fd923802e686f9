#include "commands/command_line.h"

#include "base/fault.h"
#include "base/number.h"
#include "base/text.h"
#include "commands/commands.h"

#include <getopt.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <tailrank/machine.h>

enum {
    MOST_JOBS = 100000
};

/* Every whole number up to here is a double. */
static const double LARGEST_EXACT = 9007199254740992.0;

typedef struct {
    const char *name;
    const char *operands; /* as the help shows them */
    int fewest_operands, most_operands;
    const char *options; /* the codes of those that it takes */
    const char *purpose;
    bool (*execute)(const invocation *call, GError **error);
} command;

static const command COMMANDS[] = {
    {"run", "STUDY", 1, 1, "ojspr", "run or resume a study, and print a summary", command_run},
    {"check", "STUDY", 1, 1, "ojsp",
     "validate a study, try its model once, count the runs it needs", command_check},
    {"init", "[KIND] [DIR]", 0, 2, "", "write a commented study that runs as it is", command_init},
    {"sample", "STUDY -n N", 1, 1, "nsp", "print the first N design points as CSV", command_sample},
    {"eval", "STUDY POINTS.csv", 2, 2, "ojprk", "print the points with the model's outputs",
     command_eval},
    {"predict", "SURROGATE.yaml POINTS.csv", 2, 2, "k",
     "print the points with a surrogate's output", command_predict},
    {"status", "DIR", 1, 1, "", "say how far a study is, and its estimates so far", command_status},
    {"runs", "DIR", 1, 1, "", "print the runs stored in a results folder as CSV", command_runs},
};

typedef struct {
    struct option option;
    const char *synopsis;
    const char *purpose;
} flag;

static const flag FLAGS[] = {
    {{"output", required_argument, NULL, 'o'},
     "-o, --output DIR",
     "the folder of results and stored runs (run: output/NAME)"},
    {{"jobs", required_argument, NULL, 'j'},
     "-j, --jobs N",
     "model runs at a time (default: the usable cores)"},
    {{"count", required_argument, NULL, 'n'}, "-n, --count N", "how many points"},
    {{"seed", required_argument, NULL, 's'}, "    --seed S", "use this seed, not the study's"},
    {{"set", required_argument, NULL, 'p'},
     "    --set NAME=X",
     "replace one of the study's parameters; may be repeated"},
    {{"retry-failed", no_argument, NULL, 'r'},
     "    --retry-failed",
     "try again the runs that are stored as failed"},
    {{"keep-columns", no_argument, NULL, 'k'},
     "    --keep-columns",
     "copy the points' other columns, such as labels, to the output"},
    {{"help", no_argument, NULL, 'h'}, "-h, --help", "show this help"},
};

/* Of one command, or of all if it is NULL. */
static void print_flags(const command *chosen) {
    puts("\nOptions:");
    for (size_t f = 0; f < G_N_ELEMENTS(FLAGS); f++) {
        const int code = FLAGS[f].option.val;
        if (!chosen || code == 'h' || strchr(chosen->options, code)) {
            printf("  %-20s%s\n", FLAGS[f].synopsis, FLAGS[f].purpose);
        }
    }
}

static void print_help(void) {
    puts("Usage: tailrank COMMAND [OPTIONS]\n\n"
         "Estimates small failure probabilities from few runs of an expensive model.\n\n"
         "Commands:");
    for (size_t c = 0; c < G_N_ELEMENTS(COMMANDS); c++) {
        printf("  %s %s\n      %s\n", COMMANDS[c].name, COMMANDS[c].operands, COMMANDS[c].purpose);
    }
    print_flags(NULL);
    printf("  %-20s%s\n", "    --version", "show the version");
    puts("\nExit status: 0 done; 1 a fault of the system; 2 a wrong call, study or data file;\n"
         "3 the model failed; 4 a result did not converge; 5 a target is missed;\n130 "
         "interrupted.\n\n"
         "To start: tailrank init && tailrank run study.yaml");
}

static void print_command_help(const command *chosen) {
    printf("Usage: tailrank %s %s [OPTIONS]\n\n%c%s.\n", chosen->name, chosen->operands,
           g_ascii_toupper(chosen->purpose[0]), chosen->purpose + 1);
    print_flags(chosen);
}

/* Takes 1e6 too, as a study does. */
static bool parse_count(const char *name, const char *text, uint64_t low, uint64_t high,
                        uint64_t *count, GError **error) {
    guint64 whole = 0;
    double value = 0;
    bool valid = g_ascii_string_to_unsigned(text, 10, 0, G_MAXUINT64, &whole, NULL);
    if (!valid && number_parse(text, strlen(text), &value) && value >= 0 &&
        value <= LARGEST_EXACT && value == floor(value)) {
        valid = true;
        whole = (guint64)value;
    }
    if (!valid || whole < low) {
        return FAULT(error, FAULT_INPUT,
                     "%s takes a whole number from %" G_GUINT64_FORMAT " up, not \"%s\"", name,
                     (guint64)low, text);
    }
    *count = whole;
    return whole <= high || FAULT(error, FAULT_INPUT, "%s is at most %" G_GUINT64_FORMAT ", not %s",
                                  name, (guint64)high, text);
}

static bool apply_flag(int code, const char *value, invocation *call, GError **error) {
    uint64_t number = 0;
    bool valid = true;
    if (code == 'o') {
        call->folder = value;
        valid = *value != '\0' || FAULT(error, FAULT_INPUT, "-o needs the name of a folder");
    } else if (code == 'j') {
        valid = parse_count("-j", value, 1, MOST_JOBS, &number, error);
        call->jobs = (size_t)number;
        call->has_jobs = true;
    } else if (code == 'n') {
        valid = parse_count("-n", value, 1, SIZE_MAX, &number, error);
        call->count = (size_t)number;
    } else if (code == 's') {
        valid = parse_count("--seed", value, 0, UINT64_MAX, &call->seed, error);
        call->has_seed = true;
    } else if (code == 'p') {
        call->settings[call->setting_count++] = value;
    } else if (code == 'k') {
        call->keep_columns = true;
    } else {
        call->retry_failed = true;
    }
    return valid;
}

static bool refuse_flag(const command *chosen, int code, const char *argument, GError **error) {
    if (code == ':') {
        return FAULT(error, FAULT_INPUT, "%s needs a value", argument);
    }
    g_autofree char *name = g_strdup(argument);
    for (size_t f = 0; f < G_N_ELEMENTS(FLAGS); f++) {
        if (FLAGS[f].option.val == code) {
            g_free(name);
            name = g_strconcat("--", FLAGS[f].option.name, NULL);
        }
    }
    return FAULT(error, FAULT_INPUT, "%s has no option %s; see `tailrank %s --help`", chosen->name,
                 name, chosen->name);
}

static char *join_words(int count, char *const *words) {
    GString *line = g_string_new("tailrank");
    for (int i = 0; i < count; i++) {
        g_autofree char *word = g_utf8_make_valid(words[i], -1);
        g_autofree char *quoted = g_shell_quote(word);
        g_string_append_printf(line, " %s",
                               g_regex_match_simple("^[\\w./=+-]+$", word, 0, 0) ? word : quoted);
    }
    return g_string_free(line, FALSE);
}

/* argv starts at the command's name. */
static bool execute(const command *chosen, int argc, char **argv, GError **error) {
    struct option options[G_N_ELEMENTS(FLAGS) + 1] = {{0}};
    for (size_t f = 0; f < G_N_ELEMENTS(FLAGS); f++) {
        options[f] = FLAGS[f].option;
    }
    g_autofree const char **settings = g_new0(const char *, (size_t)argc);
    g_autofree char *typed = join_words(argc, argv);
    invocation call = {.typed = typed, .jobs = tr_threads_get(), .settings = settings};
    for (int code = 0; (code = getopt_long(argc, argv, ":o:j:n:h", options, NULL)) != -1;) {
        if (code == 'h') {
            print_command_help(chosen);
            return true;
        }
        if (!strchr(chosen->options, code)) {
            return refuse_flag(chosen, code, argv[optind - 1], error);
        }
        if (!apply_flag(code, optarg, &call, error)) {
            return false;
        }
    }
    const int operands = argc - optind;
    if (operands < chosen->fewest_operands || operands > chosen->most_operands ||
        (strchr(chosen->options, 'n') && call.count == 0)) {
        return FAULT(error, FAULT_INPUT, "usage: tailrank %s %s", chosen->name, chosen->operands);
    }
    for (int i = 0; i < operands; i++) {
        call.operands[i] = argv[optind + i];
    }
    tr_threads_set(call.jobs);
    return chosen->execute(&call, error);
}

static bool refuse_command(const char *word, GError **error) {
    if (g_str_has_suffix(word, ".yaml") || g_str_has_suffix(word, ".yml")) {
        return FAULT(error, FAULT_INPUT, "no command given; did you mean `tailrank run %s`?", word);
    }
    const char *names[G_N_ELEMENTS(COMMANDS)];
    for (size_t c = 0; c < G_N_ELEMENTS(COMMANDS); c++) {
        names[c] = COMMANDS[c].name;
    }
    const char *nearest = text_suggest(word, G_N_ELEMENTS(names), names);
    if (nearest) {
        return FAULT(error, FAULT_INPUT, "unknown command \"%s\"; did you mean \"%s\"?", word,
                     nearest);
    }
    return FAULT(error, FAULT_INPUT, "unknown command \"%s\"; see `tailrank --help`", word);
}

bool command_line_execute(int argc, char **argv, GError **error) {
    if (argc < 2) {
        return FAULT(error, FAULT_INPUT, "no command given; see `tailrank --help`");
    }
    const char *word = argv[1];
    if (g_str_equal(word, "--help") || g_str_equal(word, "-h") || g_str_equal(word, "help")) {
        print_help();
        return true;
    }
    if (g_str_equal(word, "--version")) {
        puts("tailrank " TR_VERSION);
        return true;
    }
    for (size_t c = 0; c < G_N_ELEMENTS(COMMANDS); c++) {
        if (g_str_equal(word, COMMANDS[c].name)) {
            return execute(&COMMANDS[c], argc - 1, argv + 1, error);
        }
    }
    return refuse_command(word, error);
}
