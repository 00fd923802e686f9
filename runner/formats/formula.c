#include "formats/formula.h"

#include "base/fault.h"
#include "formats/formula_functions.h"
#include "formats/formula_text.h"

#include <math.h>
#include <string.h>

/* A parser serves one thread at a time. muparser's bulk mode would start threads of its own. */
typedef struct {
    muParserHandle_t parser;
    double values[]; /* of the variables that are used */
} evaluator;

struct formula {
    char *text, *translated;
    GArray *used;      /* of size_t */
    GArray *constants; /* of double */
    GAsyncQueue *idle; /* of evaluator */
};

static evaluator *evaluator_new(const formula *compiled) {
    static GMutex parsing; /* muparser's parsers share their locale and their messages */
    evaluator *made = g_malloc0(sizeof(evaluator) + compiled->used->len * sizeof(double));
    g_mutex_lock(&parsing);
    made->parser = mupCreate(muBASETYPE_FLOAT);
    formula_define_functions(made->parser);
    for (guint slot = 0; slot < compiled->used->len; slot++) {
        g_autofree char *name = g_strdup_printf("v%u", slot);
        mupDefineVar(made->parser, name, &made->values[slot]);
    }
    for (guint i = 0; i < compiled->constants->len; i++) {
        g_autofree char *name = g_strdup_printf("c%u", i);
        mupDefineVar(made->parser, name, &g_array_index(compiled->constants, double, i));
    }
    mupSetExpr(made->parser, compiled->translated);
    mupEval(made->parser); /* the first evaluation parses */
    g_mutex_unlock(&parsing);
    return made;
}

static void evaluator_free(void *unused) {
    mupRelease(((evaluator *)unused)->parser);
    g_free(unused);
}

formula *formula_compile(const char *text, size_t variable_count, const char *const *variables,
                         GError **error) {
    formula *compiled = g_new(formula, 1);
    *compiled = (formula){.text = g_strstrip(g_strdup(text)),
                          .used = g_array_new(FALSE, FALSE, sizeof(size_t)),
                          .constants = g_array_new(FALSE, FALSE, sizeof(double)),
                          .idle = g_async_queue_new_full(evaluator_free)};
    compiled->translated = formula_translate(text, variable_count, variables, compiled->used,
                                             compiled->constants, error);
    if (compiled->translated) {
        evaluator *first = evaluator_new(compiled);
        g_async_queue_push(compiled->idle, first);
        if (!mupError(first->parser)) {
            return compiled;
        }
        /* A position would refer to the translated text. */
        const char *message = mupGetErrorMsg(first->parser);
        const char *position = strstr(message, " at ");
        const int length = (int)(position ? (size_t)(position - message) : strlen(message));
        fault_set(error, FAULT_INPUT, "%c%.*s", g_ascii_tolower(message[0]), MAX(length - 1, 0),
                  message + 1);
    }
    formula_free(compiled);
    return NULL;
}

void formula_free(formula *compiled) {
    if (compiled) {
        g_free(compiled->text);
        g_free(compiled->translated);
        g_array_unref(compiled->used);
        g_array_unref(compiled->constants);
        g_async_queue_unref(compiled->idle);
        g_free(compiled);
    }
}

const char *formula_text(const formula *compiled) {
    return compiled->text;
}

bool formula_uses(const formula *compiled, size_t variable) {
    for (size_t slot = 0; slot < compiled->used->len; slot++) {
        if (g_array_index(compiled->used, size_t, slot) == variable) {
            return true;
        }
    }
    return false;
}

size_t formula_argument_count(const formula *compiled) {
    return compiled->used->len;
}

size_t formula_argument(const formula *compiled, size_t argument) {
    return g_array_index(compiled->used, size_t, argument);
}

static void evaluate(const formula *compiled, size_t count, const double *values,
                     bool has_all_variables, double *results) {
    evaluator *worker = g_async_queue_try_pop(compiled->idle);
    worker = worker ? worker : evaluator_new(compiled);
    const size_t slots = compiled->used->len;
    for (size_t k = 0; k < count; k++) {
        bool missing = false;
        for (size_t slot = 0; slot < slots; slot++) {
            const size_t row = has_all_variables ? formula_argument(compiled, slot) : slot;
            worker->values[slot] = values[row * count + k];
            missing |= isnan(worker->values[slot]) != 0;
        }
        results[k] = missing ? (double)NAN : formula_value(worker->parser);
    }
    g_async_queue_push(compiled->idle, worker);
}

void formula_evaluate(const formula *compiled, size_t count, const double *values,
                      double *results) {
    evaluate(compiled, count, values, true, results);
}

void formula_evaluate_arguments(const formula *compiled, size_t count, const double *values,
                                double *results) {
    evaluate(compiled, count, values, false, results);
}
