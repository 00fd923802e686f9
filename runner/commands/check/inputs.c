#include "commands/check/parts.h"

#include <math.h>
#include <stdio.h>

static void print_name(const char *name, long width) {
    printf("  %s%*s", name, (int)MAX(width - g_utf8_strlen(name, -1), 0) + 2, "");
}

static void print_distribution(const tr_marginal *marginal) {
    printf("%s (", tr_family_name(marginal->family));
    const char *parameter;
    for (size_t i = 0; (parameter = tr_family_parameter_name(marginal->family, i)); i++) {
        printf("%s%s %.7g", i > 0 ? ", " : "", parameter, marginal->parameters[i]);
    }
    printf(")");
    if (isfinite(marginal->lower) || isfinite(marginal->upper)) {
        printf(" truncated to [%.7g, %.7g]", marginal->lower, marginal->upper);
    }
    double mean;
    double std;
    tr_marginal_moments(marginal, &mean, &std);
    printf(": mean %.7g, std %.7g", mean, std);
}

void check_print_inputs(const input_space *inputs) {
    long width = 0;
    for (size_t i = 0; i < inputs->count; i++) {
        width = MAX(width, g_utf8_strlen(inputs->all[i].name, -1));
    }
    printf("\nInputs%s\n", inputs->correlated ? ", some of them correlated" : "");
    for (size_t i = 0; i < inputs->count; i++) {
        const study_input *input = &inputs->all[i];
        print_name(input->name, width);
        if (input->is_constant) {
            printf("constant: %.7g", input->value);
        } else if (input->formula) {
            printf("derived: %s", formula_text(input->formula));
        } else {
            print_distribution(&input->marginal);
        }
        printf("%s%s%s\n", input->unit ? " " : "", input->unit ? input->unit : "",
               input->in_model ? "" : "; only in limit states");
    }
}
