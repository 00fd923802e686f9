#include "surrogate/greedy.h"

#include "core/error.h"
#include "core/memory.h"
#include "surrogate/normal_equations.h"

static size_t term_size(const tr_als_problem *problem) {
    return problem->regression->data->dimension * (problem->degree + 1);
}

tr_status tr_greedy_init(tr_greedy *greedy, tr_als_problem problem, size_t max_rank) {
    *greedy = (tr_greedy){.problem = problem,
                          .weights = TR_NEW(double, max_rank),
                          .coefficients = TR_NEW_BLOCK(max_rank, term_size(&problem)),
                          .values = TR_NEW_BLOCK(max_rank, problem.split->length),
                          .residuals = TR_NEW(double, problem.split->length),
                          .gram = TR_NEW_BLOCK(max_rank, max_rank + 1),
                          .converged = true};
    if (greedy->weights == NULL || greedy->coefficients == NULL || greedy->values == NULL ||
        greedy->residuals == NULL || greedy->gram == NULL) {
        return TR_FAIL_MEMORY();
    }
    for (size_t k = 0; k < problem.regression->data->count; k++) {
        greedy->residuals[problem.split->places[k]] = problem.regression->z[k];
    }
    return TR_OK;
}

void tr_greedy_clear(tr_greedy *greedy) {
    free(greedy->weights);
    free(greedy->coefficients);
    free(greedy->values);
    free(greedy->residuals);
    free(greedy->gram);
    *greedy = (tr_greedy){0};
}

/* Solves for the change in the weights, which loses fewer digits than solving for them anew. */
static void update_weights(tr_greedy *greedy) {
    const tr_fitting_kernels *kernels = greedy->problem.regression->kernels;
    const tr_split *split = greedy->problem.split;
    const size_t rank = greedy->rank;
    double *changes = greedy->gram + rank * rank;
    for (size_t l = 0; l < rank; l++) {
        const double *term = greedy->values + l * split->length;
        for (size_t m = 0; m <= l; m++) {
            greedy->gram[l * rank + m] =
                kernels->dot(split->training_length, term, greedy->values + m * split->length);
        }
        changes[l] = kernels->dot(split->training_length, term, greedy->residuals);
    }
    tr_normal_equations_solve(rank, greedy->gram, changes);
    for (size_t l = 0; l < rank; l++) {
        greedy->weights[l] += changes[l];
        kernels->add_scaled(split->length, -changes[l], greedy->values + l * split->length,
                            greedy->residuals);
    }
}

void tr_greedy_grow(tr_greedy *greedy, double *scratch) {
    const tr_als_problem *problem = &greedy->problem;
    if (!tr_als_fit(problem, greedy->residuals, scratch,
                    greedy->coefficients + greedy->rank * term_size(problem),
                    greedy->values + greedy->rank * problem->split->length)) {
        greedy->converged = false;
    }
    greedy->rank++;
    update_weights(greedy);
}
