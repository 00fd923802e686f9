#include "commands/check/inputs_sketch.h"
#include "commands/check/parts.h"
#include "report/page/input_sheets.h"
#include "study/inputs/wording.h"

#include <stdio.h>

enum {
    DIGITS = 7
};

static void print_name(const char *name, long width) {
    printf("  %s%*s", name, (int)MAX(width - g_utf8_strlen(name, -1), 0) + 2, "");
}

static void print_distribution(const study_input *input) {
    g_autofree char *own = distribution_parameters_text(input->distribution, DIGITS);
    g_autofree char *modifiers = input_modifiers_text(input, DIGITS);
    double mean = 0;
    double std = 0;
    input_moments(input, &mean, &std);
    printf("%s (%s)%s: %smean %.*g, std %.*g", input_family_name(input), own,
           modifiers + (modifiers[0] == ','),
           tr_distribution_get_sample_size(input->distribution) > 0
               ? "before its tails are widened, "
               : "",
           DIGITS, mean, DIGITS, std);
}

static void print_input(const study_input *input, long width) {
    print_name(input->name, width);
    if (input->is_constant) {
        printf("%s: %.*g", input_family_name(input), DIGITS, input->value);
    } else if (input->formula) {
        printf("derived: %s", formula_text(input->formula));
    } else {
        print_distribution(input);
    }
    printf("%s%s", input->unit ? " " : "", input->unit ? input->unit : "");
    if (input->fractile > 0) {
        printf("; characteristic %.*g (%g%%)", DIGITS, input->characteristic,
               100 * input->fractile);
    }
    printf("%s%s\n", input->is_set ? "; from --set" : "",
           input->in_model || input->is_parameter ? "" : "; only in limit states");
}

static void print_sheets(GPtrArray *sheets) {
    g_autoptr(GString) text = g_string_new(NULL);
    sheets_append(text, MARKUP_PLAIN, sheets);
    g_ptr_array_set_size(sheets, 0);
    if (text->len > 0) {
        printf("\n%s\n", g_strchomp(text->str));
    }
}

void check_print_inputs(const input_space *inputs) {
    long width = 0;
    for (size_t i = 0; i < inputs->count; i++) {
        width = MAX(width, g_utf8_strlen(inputs->all[i].name, -1));
    }
    printf("\nInputs%s\n", inputs->correlated ? ", some of them correlated" : "");
    for (size_t i = 0; i < inputs->count; i++) {
        print_input(&inputs->all[i], width);
    }
    g_autoptr(GPtrArray) sheets = sheets_new();
    input_range_sheet(inputs, sketch_density, sheets);
    input_field_sheet(inputs, sheets);
    input_copula_sheet(inputs, sheets);
    print_sheets(sheets);
    for (size_t first = 0; first < inputs->count; first = input_run_end(inputs, first) + 1) {
        const study_input *input = &inputs->all[first];
        if (input->data) {
            input_candidate_sheet(input, sheets);
            print_sheets(sheets);
            g_autofree char *picture = sketch_probability_plot(input);
            printf("\n%s", picture);
        }
    }
}
