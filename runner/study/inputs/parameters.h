/* A study's parameters: named numbers that may stand in its inputs, thresholds and model. */
#ifndef RUNNER_STUDY_INPUTS_PARAMETERS_H
#define RUNNER_STUDY_INPUTS_PARAMETERS_H

#include "formats/document.h"
#include "study/inputs/inputs.h"
#include "study/model.h"

enum {
    MAX_PARAMETERS = 1000
};

typedef struct {
    size_t parameter; /* in inputs.parameters */
    double value;
} parameter_value;

/* A value that replaces the file's. */
typedef struct {
    const char *name;
    double value;
    const char *text; /* as it was typed, or NULL */
    bool by_command;
} parameter_setting;

/* While a study is read. */
typedef struct {
    number_scope scope;     /* for formulas that stand for numbers */
    study_input *constants; /* scope.count */
    bool taken;             /* what they point to belongs to an input_space by now */
    size_t room;            /* the length of each array of flags */
    bool sound;             /* false if some name or value is unknown */
} parameter_list;

/* Of two settings for one parameter, the later holds. */
void read_parameters(const node *root, size_t setting_count, const parameter_setting *settings,
                     parameter_list *parameters);
void parameter_list_clear(parameter_list *parameters);

/* Puts in the model those parameters that its formulas, command or templates name. */
void parameters_find_in_model(const node *section, const study_model *model, bool paths_resolved,
                              parameter_list *parameters);

/* Warns of each parameter that nothing uses, since setting or sweeping it would change nothing. */
void parameters_advise(const node *root, const input_space *space);

#endif
