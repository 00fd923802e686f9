#include "study/sizing_design.h"

#include "base/number.h"

const study_input *varied_input(const study_spec *study, size_t index) {
    return &study->inputs.parameters[study->sizing.varied[index].parameter];
}

char *sizing_describe_design(const study_spec *study) {
    GString *text = g_string_new(NULL);
    for (size_t i = 0; i < study->sizing.count; i++) {
        g_string_append_printf(text, "%s%s = ", i > 0 ? ", " : "", varied_input(study, i)->name);
        number_append(text, varied_input(study, i)->value);
    }
    return g_string_free(text, FALSE);
}

study_spec *sweep_study_at(const study_spec *study, size_t point, GError **error) {
    const study_sizing *sizing = &study->sizing;
    parameter_value values[MAX_VARIED_PARAMETERS];
    for (size_t i = sizing->count; i-- > 0; point /= sizing->varied[i].value_count) {
        const varied_parameter *varied = &sizing->varied[i];
        values[i] =
            (parameter_value){varied->parameter, varied->values[point % varied->value_count]};
    }
    return study_at(study, sizing->count, values, false, error);
}
