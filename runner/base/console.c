#include "base/console.h"

#include "base/clock.h"
#include "base/interrupt.h"

#include <stdio.h>
#include <unistd.h>

static const double TERMINAL_PERIOD = 0.2;
static const double LISTENER_PERIOD = 1;
static const double FIRST_LOG_PERIOD = 2;
static const double LONGEST_LOG_PERIOD = 60;

static struct {
    char name[120], detail[120];
    double started, advanced, done_at_start, done, total;
    double shown, log_period;
    bool open_ended; /* its total is only the work that it is sure of so far */
    bool on_screen;
} step;

static struct {
    void (*hear)(const console_state *state);
    char *estimates;
    double told;
} audience;

static GPtrArray *warnings;

void console_step_end(void) {
    if (step.on_screen) {
        fputs("\r\033[K", stderr);
        step.on_screen = false;
    }
}

void console_note(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    console_step_end();
    fprintf(stderr, "%s\n", text);
}

const GPtrArray *console_warnings(void) {
    if (!warnings) {
        warnings = g_ptr_array_new();
    }
    return warnings;
}

void console_warn(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    console_warnings();
    if (!g_ptr_array_find_with_equal_func(warnings, text, g_str_equal, NULL)) {
        console_note("warning: %s", text);
        g_ptr_array_add(warnings, g_steal_pointer(&text));
    }
}

char *console_duration(double seconds) {
    if (seconds < 1) {
        return g_strdup_printf(seconds < 0.01 ? "%.2g ms" : "%.0f ms", seconds * 1e3);
    }
    if (seconds < 60) {
        return g_strdup_printf("%.*f s", seconds < 10, seconds);
    }
    if (seconds > 100 * 3600) {
        return g_strdup_printf("%.0f days", seconds / 86400);
    }
    const long whole = (long)seconds;
    return whole < 3600 ? g_strdup_printf("%ld min %ld s", whole / 60, whole % 60)
                        : g_strdup_printf("%ld h %ld min", whole / 3600, whole % 3600 / 60);
}

static GString *describe_progress(double time) {
    GString *line = g_string_new(step.name);
    if (step.total >= 0) {
        g_string_append_printf(line, ": %.0f of %s%.0f", step.done,
                               step.open_ended ? "at least " : "", step.total);
    }
    if (step.done > step.done_at_start && step.done < step.total) {
        /* The pace is that up to the last advance: a long run in flight does not slow it. */
        const double pace = (step.advanced - step.started) / (step.done - step.done_at_start);
        const double waited = MIN(time - step.advanced, pace);
        const double seconds = pace * (step.total - step.done) - waited;
        g_autofree char *left = console_duration(MAX(seconds, pace / 2));
        g_string_append_printf(line, step.open_ended ? ", %s or more left" : ", about %s left",
                               left);
    }
    if (*step.detail) {
        g_string_append_printf(line, "; %s", step.detail);
    }
    return line;
}

static void tell_listener(double time) {
    if (audience.hear) {
        g_autoptr(GString) line = describe_progress(time);
        audience.hear(&(console_state){line->str, audience.estimates});
        audience.told = time;
    }
}

void console_set_listener(void (*listener)(const console_state *state)) {
    audience.hear = listener;
}

void console_step(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_vsnprintf(step.name, sizeof step.name, format, arguments);
    va_end(arguments);
    step.detail[0] = '\0';
    step.total = -1;
    step.shown = clock_now();
    step.log_period = FIRST_LOG_PERIOD;
    tell_listener(step.shown);
}

void console_detail(const char *text) {
    g_strlcpy(step.detail, text ? text : "", sizeof step.detail);
}

void console_estimates(const char *text) {
    g_free(audience.estimates);
    audience.estimates = g_strdup(text);
    tell_listener(clock_now());
}

static void show_progress(double time, bool terminal) {
    g_autoptr(GString) line = describe_progress(time);
    /* A terminal is told not to wrap, so that the line can be taken back. */
    fprintf(stderr, terminal ? "\r\033[?7l%s\033[K\033[?7h" : "%s\n", line->str);
    step.on_screen = terminal;
    step.shown = time;
    step.log_period = MIN(2 * step.log_period, LONGEST_LOG_PERIOD);
}

static void advance(double done, double total, bool open_ended) {
    const double time = clock_now();
    const bool has_grown = open_ended && step.total >= 0 && total > step.total;
    if ((total != step.total && !has_grown) || done < step.done) {
        step.started = time;
        step.done_at_start = done;
    }
    step.advanced = done != step.done ? time : step.advanced;
    step.done = done;
    step.total = total;
    step.open_ended = open_ended;
    if (time - audience.told >= LISTENER_PERIOD) {
        tell_listener(time);
    }
    if (time - step.shown < TERMINAL_PERIOD || done >= total) {
        return;
    }
    const bool terminal = isatty(STDERR_FILENO) && g_strcmp0(g_getenv("TERM"), "dumb") != 0;
    if (terminal || time - step.shown >= step.log_period) {
        show_progress(time, terminal);
    }
}

void console_progress(double done, double total) {
    advance(done, total, false);
}

static bool report_progress(void *context, double done, double total) {
    (void)context;
    console_progress(done, total);
    return !interrupt_requested();
}

tr_progress console_progress_callback(void) {
    return (tr_progress){.report = report_progress};
}

static bool report_search(void *context, double done, double total) {
    (void)context;
    advance(done, total, true);
    return !interrupt_requested();
}

tr_progress console_search_callback(void) {
    return (tr_progress){.report = report_search};
}
