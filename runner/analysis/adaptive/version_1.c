#include "analysis/adaptive/version_1.h"

#include "analysis/results/estimate.h"
#include "formats/csv.h"

#include <math.h>

static char *find_table(const char *folder, const char *name) {
    char *path = g_build_filename(folder, "tables", name, NULL);
    if (!g_file_test(path, G_FILE_TEST_EXISTS)) {
        g_free(path);
        path = g_build_filename(folder, EARLIER_RESULTS, "tables", name, NULL);
    }
    return path;
}

static double number_in(csv_reader *reader, size_t column) {
    const char *text = csv_text(reader, column);
    return *text ? g_ascii_strtod(text, NULL) : (double)NAN;
}

/* The tables have ten digits. */
static bool differ(double theirs, double ours, double scale) {
    return fabs(theirs - ours) > 1e-8 * (fabs(ours) + scale);
}

static bool inputs_differ(const study_spec *study, const char *folder) {
    static const csv_column COLUMNS[] = {{.name = "input"}, {.name = "mean"}, {.name = "std"}};
    g_autofree char *path = find_table(folder, "inputs.csv");
    g_autoptr(GError) ignored = NULL;
    g_autoptr(csv_reader) reader = csv_open(path, G_N_ELEMENTS(COLUMNS), COLUMNS, &ignored);
    for (size_t i = 0; reader && i < study->inputs.count && csv_next(reader, &ignored); i++) {
        double mean = 0;
        double std = 0;
        input_moments(&study->inputs.all[i], &mean, &std);
        if (differ(number_in(reader, 1), mean, std) || differ(number_in(reader, 2), std, 0)) {
            return true;
        }
    }
    return false;
}

version_1_tables version_1_read(const study_spec *study, const char *folder) {
    enum {
        METHOD,
        THRESHOLD,
        RUNS,
        STATUS,
        BETA,
        LOW,
        HIGH
    };
    static const csv_column COLUMNS[] = {
        {.name = "method"}, {.name = "threshold"}, {.name = "model_runs"}, {.name = "status"},
        {.name = "beta"},   {.name = "pf_low"},    {.name = "pf_high"}};
    g_autofree char *path = find_table(folder, "reliability.csv");
    g_autoptr(GError) ignored = NULL;
    g_autoptr(csv_reader) reader = csv_open(path, G_N_ELEMENTS(COLUMNS), COLUMNS, &ignored);
    /* That release had no sweep and no optimisation. */
    version_1_tables found = {.asks_otherwise = study->sizing.kind != SIZING_NONE};
    size_t events = 0;
    bool all_ok = true;
    while (reader && csv_next(reader, &ignored)) {
        if (!g_str_equal(csv_text(reader, METHOD), estimator_name(ESTIMATOR_ADAPTIVE))) {
            continue;
        }
        found.asks_otherwise =
            found.asks_otherwise || events >= study->event_count ||
            differ(number_in(reader, THRESHOLD), study->events[events].event.threshold, 0);
        events++;
        found.runs = (size_t)g_ascii_strtoull(csv_text(reader, RUNS), NULL, 10);
        all_ok = all_ok && g_str_equal(csv_text(reader, STATUS), status_name(STATUS_OK));
        const tr_estimate estimate = {.beta = number_in(reader, BETA),
                                      .pf_low = number_in(reader, LOW),
                                      .pf_high = number_in(reader, HIGH)};
        found.halfwidth = fmax(found.halfwidth, estimate_halfwidth(&estimate));
    }
    found.halfwidth = all_ok && events > 0 ? found.halfwidth : (double)NAN;
    found.asks_otherwise =
        found.asks_otherwise ||
        (events > 0 && (events < study->event_count || inputs_differ(study, folder)));
    return found;
}
