#include "commands/check/parts.h"

#include "base/console.h"
#include "base/fault.h"
#include "base/tree.h"
#include "solver/output/rule_text.h"
#include "study/outputs/describe.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
    SHOWN_LINES = 12, /* of each template */
    SHOWN_LETTERS = 160,
    SHOWN_CONTEXTS = 20
};

/* With nothing in it that a terminal would obey, and one column for each letter. */
static char *printable(const char *text, size_t length) {
    char *valid = g_utf8_make_valid(text, (gssize)length);
    for (char *at = valid; *at; at++) {
        if (g_ascii_iscntrl(*at)) {
            *at = ' ';
        }
    }
    return valid;
}

static void print_shortened(const char *text) {
    g_autofree char *shown = printable(text, strlen(text));
    const bool is_long = g_utf8_strlen(shown, -1) > SHOWN_LETTERS;
    if (is_long) {
        *g_utf8_offset_to_pointer(shown, SHOWN_LETTERS) = '\0';
    }
    printf("%s%s\n", shown, is_long ? "..." : "");
}

static void print_filled_lines(const marked_text *text, const char *name, const double *x) {
    size_t total = 0;
    g_autoptr(GPtrArray) lines = marked_text_filled_lines(text, x, SHOWN_LINES, &total);
    printf("  %s has %zu filled line%s%s\n", name, total, total == 1 ? "" : "s",
           total > 0 ? ":" : "");
    for (guint i = 0; i < lines->len; i++) {
        const char *line = lines->pdata[i];
        const int digits = (int)strcspn(line, "\t");
        printf("  %6.*s | ", digits, line);
        print_shortened(line + digits + 1);
    }
    if (total > lines->len) {
        printf("         | and %zu more\n", total - lines->len);
    }
}

static void print_deck(const run_recipe *recipe, const double *x) {
    g_autofree char *command = recipe_command(recipe, x);
    printf("  command: ");
    print_shortened(command);
    for (guint i = 0; i < recipe->templates->len; i++) {
        const tree_entry *file = recipe->template_files->pdata[i];
        print_filled_lines(recipe->templates->pdata[i], file->target, x);
    }
}

static void print_context(const selection *found) {
    const char *text = found->context->str;
    g_autofree char *line = printable(text, found->context->len);
    g_autofree char *before = printable(text, found->mark_start);
    g_autofree char *number = printable(text + found->mark_start, found->mark_length);
    g_autofree char *marks = g_strnfill((size_t)g_utf8_strlen(number, -1), '^');
    printf("         | %s\n         | %*s%s\n", g_strchomp(line), (int)g_utf8_strlen(before, -1),
           "", marks);
}

static void print_origin(const study_spec *study, size_t index, const selection *found) {
    const study_output *output = found->output;
    printf("%s", output_source(study, index));
    if (output->json) {
        printf(", at %s", *output->json ? output->json : "its top");
    } else if (output->take != TAKE_MEAN && output->take != TAKE_SUM) {
        printf(", line %ld", found->line);
    }
    if (found->count > 1) {
        printf(": the %s of %zu %s, from %.6g to %.6g", take_names[output->take], found->count,
               output->match    ? "matches"
               : output->column ? "rows"
                                : "values",
               found->low, found->high);
    } else if (output->match) {
        printf(": 1 match");
    }
    printf("\n");
    if (found->context->len > 0 && index < SHOWN_CONTEXTS) {
        print_context(found);
    }
}

bool check_try_model(const study_spec *study, simulator *model, GError **error) {
    const input_space *inputs = &study->inputs;
    g_autofree double *u = g_new0(double, inputs->model_dimension);
    g_autofree double *x = g_new(double, inputs->model_count);
    g_autofree double *y = g_new(double, study->output_count);
    input_space_model_to_physical(inputs, 1, u, x);
    printf("\nOne run of the model, at the inputs' medians%s\n",
           study->model.on_slurm ? ", on Slurm" : "");
    if (simulator_recipe(model)) {
        print_deck(simulator_recipe(model), x);
    }
    fflush(stdout);
    bool collapsed = false;
    const run_request request = {.purpose = "check", .collapsed = &collapsed};
    console_step("trying the model");
    if (!simulator_run(model, &request, 1, x, y, error)) {
        return false;
    }
    console_step_end();
    if (collapsed) {
        g_autofree char *sign = collapse_rule_describe(&study->model.collapse);
        return FAULT(error, FAULT_MODEL,
                     "the run at the medians counts as a collapse: %s. If the structure does stand "
                     "there, leave out `collapse` to see what is wrong",
                     sign);
    }
    for (size_t i = 0; i < study->output_count; i++) {
        const study_output *output = &study->outputs[i];
        if (isnan(y[i])) {
            return FAULT(error, FAULT_MODEL, "the model gives no finite number at the medians");
        }
        printf("  %s = %.10g%s%s, from ", output->name, y[i], output->unit ? " " : "",
               output->unit ? output->unit : "");
        if (output->formula) {
            printf("%s\n", formula_text(output->formula));
        } else {
            print_origin(study, i, extractor_last(simulator_extractor(model), i));
        }
    }
    return true;
}
