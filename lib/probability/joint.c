#include <tailrank/joint.h>

#include <math.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"
#include "probability/map_table.h"

/* A variable with less than this share of its variance left is a function of the others. */
static const double LEAST_PIVOT = 1e-12;

struct tr_joint {
    size_t dimension;
    tr_marginal *marginals;
    tr_map_table *tables; /* one for each variable; filled where it pays */
    /* dimension x dimension, by rows; both NULL for independent variables */
    double *copula, *factor;
    size_t *first; /* each row's first column that is not zero */
};

/* Goodnight's (1979) sweep, which brings a variable into a regression, or takes it out again. */
static void sweep(size_t size, double *matrix, size_t pivot) {
    double *pivot_row = &matrix[pivot * size];
    const double inverse = 1 / pivot_row[pivot];
    pivot_row[pivot] = 1;
    for (size_t j = 0; j < size; j++) {
        pivot_row[j] *= inverse;
    }
    for (size_t i = 0; i < size; i++) {
        double *row = &matrix[i * size];
        const double multiple = row[pivot];
        if (i != pivot && multiple != 0) {
            row[pivot] = 0;
            for (size_t j = 0; j < size; j++) {
                row[j] -= multiple * pivot_row[j];
            }
        }
    }
}

tr_status tr_correlation_conflict(size_t dimension, const double *matrix, size_t *culprits,
                                  size_t *count) {
    double *work = TR_NEW_BLOCK(dimension, dimension);
    if (!work) {
        return TR_FAIL_MEMORY();
    }
    memcpy(work, matrix, dimension * dimension * sizeof *work);
    size_t last = 0;
    while (last < dimension && work[last * dimension + last] > LEAST_PIVOT) {
        sweep(dimension, work, last++);
    }
    *count = 0;
    if (last < dimension) {
        /* Those before `last` leave it no variance. Drop each without which that is still so. */
        const double *row = &work[last * dimension];
        for (size_t j = 0; j < last; j++) {
            if (row[last] + row[j] * row[j] / work[j * dimension + j] > LEAST_PIVOT) {
                culprits[(*count)++] = j;
            } else {
                sweep(dimension, work, j);
            }
        }
        culprits[(*count)++] = last;
    }
    free(work);
    return TR_OK;
}

static tr_status check_copula(size_t dimension, const double *copula) {
    for (size_t i = 0; i < dimension; i++) {
        for (size_t j = 0; j <= i; j++) {
            const double entry = copula[i * dimension + j];
            const double expected = i == j ? 1 : copula[j * dimension + i];
            if (!(fabs(entry - expected) <= LEAST_PIVOT)) {
                return TR_FAIL(TR_INVALID,
                               "a correlation matrix is symmetric with a unit diagonal, but entry "
                               "(%zu, %zu) is %g",
                               i + 1, j + 1, entry);
            }
        }
    }
    return TR_OK;
}

/* Cholesky's method within the envelope, so that independent variables cost nothing. */
static tr_status factorise(tr_joint *joint) {
    const size_t dimension = joint->dimension;
    for (size_t i = 0; i < dimension; i++) {
        const double *stated = &joint->copula[i * dimension];
        double *row = &joint->factor[i * dimension];
        size_t first = 0;
        while (first < i && stated[first] == 0) {
            first++;
        }
        joint->first[i] = first;
        for (size_t j = first; j <= i; j++) {
            const double *earlier = &joint->factor[j * dimension];
            double rest = stated[j];
            for (size_t k = first; k < j; k++) {
                rest -= row[k] * earlier[k];
            }
            /* Half, so that rounding refuses nothing in which no conflict was found. */
            if (j == i && !(rest > LEAST_PIVOT / 2)) {
                return TR_FAIL(TR_INVALID,
                               "the correlations of the first %zu variables are not positive "
                               "definite",
                               i + 1);
            }
            row[j] = j == i ? sqrt(rest) : rest / earlier[j];
        }
    }
    return TR_OK;
}

static tr_status set_copula(tr_joint *joint, const double *copula) {
    const size_t dimension = joint->dimension;
    joint->copula = TR_NEW_BLOCK(dimension, dimension);
    joint->factor = TR_NEW_BLOCK(dimension, dimension);
    joint->first = TR_NEW(size_t, dimension);
    if (!joint->copula || !joint->factor || !joint->first) {
        return TR_FAIL_MEMORY();
    }
    memcpy(joint->copula, copula, dimension * dimension * sizeof *copula);
    const tr_status status = check_copula(dimension, copula);
    return status == TR_OK ? factorise(joint) : status;
}

tr_status tr_joint_create(size_t dimension, const tr_marginal *marginals, const double *copula,
                          tr_joint **joint) {
    tr_joint *made = TR_NEW(tr_joint, 1);
    if (made) {
        made->dimension = dimension;
        made->marginals = TR_NEW(tr_marginal, dimension);
        made->tables = TR_NEW(tr_map_table, dimension);
    }
    tr_status status = made && made->marginals && made->tables ? TR_OK : TR_FAIL_MEMORY();
    for (size_t i = 0; status == TR_OK && i < dimension; i++) {
        made->marginals[i] = marginals[i];
        if (tr_map_table_pays(&marginals[i])) {
            tr_map_table_fill(&marginals[i], &made->tables[i]);
        }
    }
    if (status == TR_OK && copula) {
        status = set_copula(made, copula);
    }
    if (status != TR_OK) {
        tr_joint_free(made);
        made = NULL;
    }
    *joint = made;
    return status;
}

void tr_joint_free(tr_joint *joint) {
    if (joint) {
        free(joint->marginals);
        free(joint->tables);
        free(joint->copula);
        free(joint->factor);
        free(joint->first);
        free(joint);
    }
}

double tr_joint_copula(const tr_joint *joint, size_t i, size_t j) {
    return joint->copula ? joint->copula[i * joint->dimension + j] : (double)(i == j);
}

bool tr_joint_is_independent(const tr_joint *joint, size_t variable) {
    for (size_t j = 0; joint->copula && j < joint->dimension; j++) {
        if (j != variable && tr_joint_copula(joint, variable, j) != 0) {
            return false;
        }
    }
    return true;
}

static bool follows_others(const tr_joint *joint, size_t i) {
    return joint->factor && joint->first[i] < i;
}

/* Adds `sign` times what the earlier variables of u give to variable i. */
static void add_earlier(const tr_joint *joint, size_t i, double sign, size_t count, const double *u,
                        double *restrict row) {
    for (size_t j = joint->first[i]; j < i; j++) {
        const double weight = sign * joint->factor[i * joint->dimension + j];
        if (weight != 0) {
            for (size_t k = 0; k < count; k++) {
                row[k] += weight * u[j * count + k];
            }
        }
    }
}

void tr_joint_to_physical(const tr_joint *joint, size_t rows, size_t count, const double *u,
                          double *x) {
    /* Backwards, so that in place each variable still finds the earlier ones unchanged. */
    for (size_t i = rows; i-- > 0;) {
        const double *normal = &u[i * count];
        double *row = &x[i * count];
        if (follows_others(joint, i)) {
            const double own = joint->factor[i * joint->dimension + i];
            for (size_t k = 0; k < count; k++) {
                row[k] = own * normal[k];
            }
            add_earlier(joint, i, 1, count, u, row);
            normal = row;
        }
        if (tr_map_table_pays(&joint->marginals[i])) {
            tr_map_table_apply(&joint->tables[i], &joint->marginals[i], count, normal, row);
        } else {
            tr_marginal_to_physical(&joint->marginals[i], count, normal, row);
        }
    }
}

void tr_joint_to_standard(const tr_joint *joint, size_t rows, size_t count, const double *x,
                          double *u) {
    for (size_t i = 0; i < rows; i++) {
        double *row = &u[i * count];
        tr_marginal_to_standard(&joint->marginals[i], count, &x[i * count], row);
        if (follows_others(joint, i)) {
            add_earlier(joint, i, -1, count, u, row);
            const double own = joint->factor[i * joint->dimension + i];
            for (size_t k = 0; k < count; k++) {
                row[k] /= own;
            }
        }
    }
}
