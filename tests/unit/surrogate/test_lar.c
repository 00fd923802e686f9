/* The parts of hybrid LAR against textbook versions, which store the matrix and refit each time. */
#include "support/surrogate_cases.h"
#include "surrogate/lar.h"
#include "surrogate/regressors.h"
#include "unit.h"

#include <lapacke.h>
#include <string.h>

enum {
    INPUTS = 4,
    DEGREE = 3,
    TERMS = 34,
    POINTS = 50
};

static double plain_dot(const double *a, const double *b) {
    double sum = 0;
    for (size_t k = 0; k < POINTS; k++) {
        sum += a[k] * b[k];
    }
    return sum;
}

static void plain_row(const surrogate_case *sample, size_t count, const tr_pce_factor *factors,
                      double *row) {
    for (size_t k = 0; k < sample->data.count; k++) {
        row[k] = plain_term(sample->bases, count, factors, sample->data.count, sample->u + k);
    }
}

/* Returns the norm about the mean. */
static double centre(double *row) {
    double mean = 0;
    for (size_t k = 0; k < POINTS; k++) {
        mean += row[k] / POINTS;
    }
    for (size_t k = 0; k < POINTS; k++) {
        row[k] -= mean;
    }
    return sqrt(plain_dot(row, row));
}

/* Solves with the Gram matrix of some rows. */
static void solve_gram(size_t size, const double *rows, double *right) {
    double gram[(TERMS + 1) * (TERMS + 1)];
    for (size_t j = 0; j < size * size; j++) {
        gram[j] = plain_dot(rows + j / size * POINTS, rows + j % size * POINTS);
    }
    const int order = (int)size;
    assert_int_equal(LAPACKE_dposv(LAPACK_COL_MAJOR, 'L', order, 1, gram, order, right, order), 0);
}

UNIT_TEST(bases_hold_each_multi_index_within_the_norm_once) {
    enum {
        SIDE = 10,
        BOX = SIDE * SIDE * SIDE
    };
    const double norms[] = {0.25, 0.5, 0.75, 1};
    for (size_t j = 0; j < COUNT_OF(norms) * (SIDE - 1); j++) {
        const double q = norms[j % COUNT_OF(norms)];
        const size_t degree = j / COUNT_OF(norms) + 1;
        tr_candidates basis = tr_candidates_count(3, degree, q, SIZE_MAX);
        assert_ok(tr_candidates_list(&basis));
        int seen[BOX] = {1};
        for (size_t t = 0; t < basis.terms; t++) {
            tr_pce_factor factors[TR_MAX_DEGREE];
            size_t cell = 0;
            for (size_t f = tr_candidates_term(&basis, t, factors); f-- > 0;) {
                assert_true(f == 0 || factors[f - 1].input < factors[f].input);
                cell += factors[f].degree * (size_t)pow(SIDE, factors[f].input);
            }
            seen[cell]++;
        }
        for (int cell = 0; cell < BOX; cell++) {
            const int index[] = {cell % SIDE, cell / SIDE % SIDE, cell / SIDE / SIDE};
            const double norm = pow(pow(index[0], q) + pow(index[1], q) + pow(index[2], q), 1 / q);
            assert_int_equal(seen[cell], norm < (double)degree + 1e-9);
        }
        tr_candidates_clear(&basis);
    }
    assert_int_equal(tr_candidates_count(21, 3, 1, SIZE_MAX).terms + 1, 24 * 23 * 22 / 6);
}

UNIT_TEST(products_with_the_implicit_matrix_match_the_stored_one) {
    enum {
        MANY = 1024 /* points in several spans */
    };
    const surrogate_case sample = case_random(lognormal_product, TR_HERMITE, 7, MANY, 1);
    sample.bases[2] = TR_LEGENDRE;
    tr_regression regression;
    tr_regressors regressors;
    assert_ok(tr_regression_init(&regression, &sample.data));
    assert_ok(
        tr_regressors_init(&regressors, &regression, tr_candidates_count(7, 5, 0.75, SIZE_MAX)));
    double *products = test_calloc(regressors.candidates.terms, sizeof(double));
    tr_regressors_correlate(&regressors, sample.y, products);
    for (size_t t = 0; t < regressors.candidates.terms; t++) {
        tr_pce_factor factors[TR_MAX_DEGREE];
        double row[MANY];
        plain_row(&sample, tr_candidates_term(&regressors.candidates, t, factors), factors, row);
        double expected = 0;
        for (size_t k = 0; k < MANY; k++) {
            expected += row[k] * sample.y[k];
        }
        assert_near(products[t], expected, 1e-10);
    }
    test_free(products);
    tr_regressors_clear(&regressors);
    tr_regression_clear(&regression);
    case_free(&sample);
}

/* Efron et al. (2004), section 2. Takes one step with the active rows, which come first. */
static void textbook_step(size_t active, const double *rows, double *residual) {
    double weights[TERMS];
    for (size_t j = 0; j < active; j++) {
        weights[j] = copysign(1, plain_dot(rows + j * POINTS, residual));
    }
    solve_gram(active, rows, weights);
    double direction[POINTS] = {0};
    for (size_t j = 0; j < active * POINTS; j++) {
        direction[j % POINTS] += weights[j / POINTS] * rows[j];
    }
    const double level = fabs(plain_dot(rows, residual));
    double step = level;
    for (size_t j = active; j < TERMS; j++) {
        const double c = plain_dot(rows + j * POINTS, residual);
        const double a = plain_dot(rows + j * POINTS, direction);
        const double meetings[] = {(level - c) / (1 - a), (level + c) / (1 + a)};
        for (size_t m = 0; m < 2; m++) {
            step = meetings[m] > 0 ? fmin(step, meetings[m]) : step;
        }
    }
    for (size_t k = 0; k < POINTS; k++) {
        residual[k] -= step * direction[k];
    }
}

static void check_order(const surrogate_case *sample, const tr_candidates *basis,
                        const double *chosen, size_t terms) {
    double rows[TERMS * POINTS] = {0};
    for (size_t t = 0; t < TERMS; t++) {
        tr_pce_factor factors[TR_MAX_DEGREE];
        plain_row(sample, tr_candidates_term(basis, t, factors), factors, rows + t * POINTS);
        const double norm = centre(rows + t * POINTS);
        for (size_t k = 0; k < POINTS; k++) {
            rows[t * POINTS + k] /= norm;
        }
    }
    double residual[POINTS];
    memcpy(residual, sample->y, sizeof residual);
    for (size_t active = 0; active + 1 < terms; active++) {
        double *next = rows + active * POINTS;
        double *strongest = next;
        for (double *row = next; row < rows + COUNT_OF(rows); row += POINTS) {
            if (fabs(plain_dot(row, residual)) > fabs(plain_dot(strongest, residual))) {
                strongest = row;
            }
        }
        double spare[POINTS];
        memcpy(spare, strongest, sizeof spare);
        memmove(strongest, next, sizeof spare);
        memcpy(next, spare, sizeof spare);

        memcpy(spare, chosen + (active + 1) * POINTS, sizeof spare);
        const double norm = centre(spare);
        assert_relative(plain_dot(spare, next), norm, 1e-10);
        textbook_step(active + 1, rows, residual);
    }
}

/* Least squares without one point, or with all if that is POINTS. */
static void refit(size_t terms, const double *chosen, const double *y, size_t left_out,
                  double *coefficients) {
    double rows[(TERMS + 1) * POINTS];
    for (size_t j = 0; j < terms * POINTS; j++) {
        rows[j] = j % POINTS == left_out ? 0 : chosen[j];
    }
    for (size_t t = 0; t < terms; t++) {
        coefficients[t] = plain_dot(rows + t * POINTS, y);
    }
    solve_gram(terms, rows, coefficients);
}

static double corrected_error(size_t terms, const double *chosen, const double *y) {
    double predicted[POINTS] = {0};
    for (size_t k = 0; k < POINTS; k++) {
        double coefficients[TERMS + 1];
        refit(terms, chosen, y, k, coefficients);
        for (size_t t = 0; t < terms; t++) {
            predicted[k] += coefficients[t] * chosen[t * POINTS + k];
        }
    }
    double trace = 0;
    for (size_t t = 0; t < terms; t++) {
        double unit[TERMS + 1] = {0};
        unit[t] = 1;
        solve_gram(terms, chosen, unit);
        trace += unit[t];
    }
    tr_error_sum sum = {0};
    tr_error_add(&sum, NULL, POINTS, y, predicted);
    return tr_error_relative(&sum) * POINTS / (double)(POINTS - terms) * (1 + trace);
}

static void check_fit(const surrogate_case *sample, const tr_candidates *basis,
                      const tr_lar_result *result) {
    const tr_pce *pce = result->pce;
    assert_true(pce->terms >= 10);
    double chosen[(TERMS + 1) * POINTS] = {0};
    for (size_t t = 0; t < pce->terms; t++) {
        plain_row(sample, pce->starts[t + 1] - pce->starts[t], pce->factors + pce->starts[t],
                  chosen + t * POINTS);
    }
    check_order(sample, basis, chosen, pce->terms);
    double coefficients[TERMS + 1];
    refit(pce->terms, chosen, sample->y, POINTS, coefficients);
    assert_relative(result->loo_error, corrected_error(pce->terms, chosen, sample->y), 1e-6);
    for (size_t t = 0; t < pce->terms; t++) {
        assert_near(pce->coefficients[t], coefficients[t], 1e-10);
        assert_true(t == 0 || corrected_error(t, chosen, sample->y) > result->loo_error);
    }
}

UNIT_TEST(the_order_coefficients_and_error_match_the_textbook) {
    for (uint64_t seed = 1; seed <= 3; seed++) {
        const surrogate_case sample =
            case_random(lognormal_product, TR_HERMITE, INPUTS, POINTS, seed);
        tr_candidates basis = tr_candidates_count(INPUTS, DEGREE, 1, SIZE_MAX);
        assert_int_equal(basis.terms, TERMS);
        tr_regression regression;
        tr_lar_result result;
        assert_ok(tr_regression_init(&regression, &sample.data));
        assert_ok(tr_lar_fit(&regression, basis, (tr_progress){0}, &result));
        assert_ok(tr_candidates_list(&basis));
        check_fit(&sample, &basis, &result);
        tr_candidates_clear(&basis);
        tr_pce_free(result.pce);
        tr_regression_clear(&regression);
        case_free(&sample);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bases_hold_each_multi_index_within_the_norm_once),
        cmocka_unit_test(products_with_the_implicit_matrix_match_the_stored_one),
        cmocka_unit_test(the_order_coefficients_and_error_match_the_textbook),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
