/* tailrank's side of the speed benchmark, which speed.py calls.
 *
 *   speed design DIMENSION POINTS       prints a Sobol' design, as a block of doubles
 *   speed lra|pce DIMENSION [OPTIONS]   fits, samples if asked, and prints its figures as JSON
 *
 * A file of runs holds the block of inputs in standard space, then the responses. */
#include <glib.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tailrank/tailrank.h>

enum {
    THRESHOLDS = 6
};

typedef struct {
    char *design, *validation;
    int degree, sweeps, repeats, threads, isa;
    gint64 samples;
} settings;

typedef struct {
    tr_lra *lra;
    tr_pce *pce;
} surrogate;

G_GNUC_NORETURN static void quit(const char *cause) {
    fprintf(stderr, "speed: %s\n", cause);
    exit(EXIT_FAILURE);
}

static void require(tr_status status) {
    if (status != TR_OK) {
        quit(tr_error_message());
    }
}

static double now(void) {
    return (double)g_get_monotonic_time() / G_USEC_PER_SEC;
}

static void print_design(size_t dimension, size_t count) {
    g_autofree double *u = g_new(double, dimension *count);
    require(tr_design_generate(TR_DESIGN_SOBOL, (tr_stream){0}, dimension, 1, &count, u));
    fwrite(u, sizeof *u, dimension * count, stdout);
}

/* The runs stay mapped until the program ends. */
static tr_training_set map_runs(const char *path, size_t dimension, const tr_basis *bases) {
    GMappedFile *file = path ? g_mapped_file_new(path, FALSE, NULL) : NULL;
    if (!file) {
        quit("--design and --validation must each name a file of runs");
    }
    const double *u = (const void *)g_mapped_file_get_contents(file);
    const size_t count = g_mapped_file_get_length(file) / sizeof *u / (dimension + 1);
    return (tr_training_set){dimension, count, bases, u, u + dimension * count};
}

static tr_lra *fit_lra(const settings *chosen, const tr_training_set *design) {
    tr_lra_options options = tr_lra_defaults();
    if (chosen->degree > 0) {
        options.min_rank = options.max_rank = 1;
        options.min_degree = options.max_degree = (size_t)chosen->degree;
    }
    if (chosen->sweeps > 0) {
        options.max_iterations = (size_t)chosen->sweeps;
        options.tolerance = 0;
    }
    tr_lra *lra = NULL;
    require(tr_lra_fit(design, &options, &lra, &(tr_lra_quality){0}));
    return lra;
}

static tr_pce *fit_pce(const settings *chosen, const tr_training_set *design) {
    const double total_degree = 1;
    tr_pce_options options = tr_pce_defaults();
    options.min_degree = options.max_degree = (size_t)chosen->degree;
    options.q_count = 1;
    options.q = &total_degree;
    tr_pce *pce = NULL;
    require(tr_pce_fit(design, &options, &pce, &(tr_pce_quality){0}));
    return pce;
}

static void release(surrogate *fitted) {
    g_clear_pointer(&fitted->lra, tr_lra_free);
    g_clear_pointer(&fitted->pce, tr_pce_free);
}

static surrogate time_fits(const settings *chosen, bool is_lra, const tr_training_set *design) {
    surrogate fitted = {0};
    printf("\"fit\": [");
    for (int repeat = 0; repeat == 0 || (repeat < chosen->repeats && !chosen->samples); repeat++) {
        release(&fitted);
        const double start = now();
        fitted = is_lra ? (surrogate){.lra = fit_lra(chosen, design)}
                        : (surrogate){.pce = fit_pce(chosen, design)};
        printf("%s%g", repeat > 0 ? ", " : "", now() - start);
    }
    printf("], \"terms\": %zu, ", is_lra ? fitted.lra->rank : fitted.pce->terms);
    return fitted;
}

static void time_sampling(const settings *chosen, const tr_model *model, const double *levels) {
    tr_event events[THRESHOLDS];
    tr_estimate estimates[THRESHOLDS];
    for (size_t e = 0; e < THRESHOLDS; e++) {
        events[e] = (tr_event){.threshold = levels[e], .above = true};
    }
    printf("\"sampling\": [");
    for (int repeat = 0; repeat < chosen->repeats && chosen->samples > 0; repeat++) {
        const double start = now();
        require(tr_monte_carlo(model, THRESHOLDS, events, tr_stream_from_seed((uint64_t)repeat),
                               (uint64_t)chosen->samples, (tr_progress){0}, estimates));
        printf("%s%g", repeat > 0 ? ", " : "", now() - start);
    }
    printf("], ");
}

static double validation_error(const tr_model *model, const tr_training_set *runs) {
    g_autofree double *y = g_new(double, runs->count);
    require(model->evaluate(model->context, runs->count, runs->u, y));
    tr_error_sum sum = {0};
    tr_error_add(&sum, NULL, runs->count, runs->y, y);
    return tr_error_relative(&sum);
}

/* getrusage() would count the memory of the parent that forked this process. */
static double peak_megabytes(void) {
    static const char label[] = "VmHWM:";
    g_autofree char *status = NULL;
    const char *line = g_file_get_contents("/proc/self/status", &status, NULL, NULL)
                           ? strstr(status, label)
                           : NULL;
    return line ? strtod(line + strlen(label), NULL) / 1024 : 0;
}

static void measure(const settings *chosen, bool is_lra, size_t dimension) {
    g_autofree tr_basis *hermite = g_new0(tr_basis, dimension);
    const tr_training_set design = map_runs(chosen->design, dimension, hermite);
    const tr_training_set validation = map_runs(chosen->validation, dimension, hermite);
    tr_threads_set((size_t)chosen->threads);
    tr_isa_limit((tr_isa)chosen->isa);
    printf("{\"isa\": \"%s\", ", tr_isa_name(tr_isa_get()));
    surrogate fitted = time_fits(chosen, is_lra, &design);
    const tr_model model = is_lra ? tr_lra_model(fitted.lra) : tr_pce_model(fitted.pce);
    time_sampling(chosen, &model, design.y);
    printf("\"error\": %g, \"megabytes\": %g}\n", validation_error(&model, &validation),
           peak_megabytes());
    release(&fitted);
}

int main(int argc, char **argv) {
    settings chosen = {.repeats = 1, .isa = TR_ISA_AVX512};
    const GOptionEntry entries[] = {
        {"design", 0, 0, G_OPTION_ARG_FILENAME, &chosen.design, "runs to fit", "FILE"},
        {"validation", 0, 0, G_OPTION_ARG_FILENAME, &chosen.validation, "runs to predict", "FILE"},
        {"degree", 0, 0, G_OPTION_ARG_INT, &chosen.degree, "fixes it, and a rank of one", "N"},
        {"sweeps", 0, 0, G_OPTION_ARG_INT, &chosen.sweeps, "fixes the number of ALS sweeps", "N"},
        {"samples", 0, 0, G_OPTION_ARG_INT64, &chosen.samples, "for Monte Carlo", "N"},
        {"repeats", 0, 0, G_OPTION_ARG_INT, &chosen.repeats, "of the sampling, or else the fit",
         "N"},
        {"threads", 0, 0, G_OPTION_ARG_INT, &chosen.threads, "by default, all the cores", "N"},
        {"isa", 0, 0, G_OPTION_ARG_INT, &chosen.isa, "the widest tr_isa to use", "N"},
        {0}};
    g_autoptr(GOptionContext) parser = g_option_context_new("design|lra|pce DIMENSION [POINTS]");
    g_option_context_add_main_entries(parser, entries, NULL);
    if (!g_option_context_parse(parser, &argc, &argv, NULL) || argc < 3) {
        quit("wrong arguments; see --help");
    }
    const size_t dimension = strtoul(argv[2], NULL, 10);
    if (strcmp(argv[1], "design") == 0 && argc == 4) {
        print_design(dimension, strtoul(argv[3], NULL, 10));
    } else {
        measure(&chosen, strcmp(argv[1], "lra") == 0, dimension);
    }
    return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
