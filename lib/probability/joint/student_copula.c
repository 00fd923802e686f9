/* Given m members of a Student vector, the next is a Student variable with m more degrees of
 * freedom: Ding (2016), The American Statistician 70(3). With one correlation for all pairs, two
 * running sums give its location and scale. */
#include "probability/joint/copula.h"

#include "core/error.h"
#include "core/memory.h"
#include "probability/distribution.h"
#include "probability/student.h"

/* Keeps sums and products finite. With one degree of freedom it is 26 standard deviations out. */
static const double LARGEST_T = 1e150;

static tr_distribution student_with(double dof) {
    return tr_distribution_plain(TR_DISTRIBUTION_STUDENT, (const double[]){0, 1, dof},
                                 TR_WHOLE_LINE);
}

tr_status tr_student_copula_prepare(tr_copula *copula) {
    copula->tables = TR_NEW(tr_map_table, copula->size);
    if (!copula->tables) {
        return TR_FAIL_MEMORY();
    }
    for (size_t m = 0; m < copula->size; m++) {
        const tr_distribution student = student_with(copula->dof + (double)m);
        tr_map_table_fill(&student, &copula->tables[m]);
    }
    return TR_OK;
}

static double limit_t(double t) {
    return fabs(t) > LARGEST_T ? copysign(LARGEST_T, t) : t;
}

/* The Student value with m more degrees of freedom, and the probability of the score. */
static double quantile(const tr_copula *copula, size_t m, double score) {
    double t = 0;
    if (!tr_map_table_find(&copula->tables[m], score, &t)) {
        t = tr_student_from_normal(copula->dof + (double)m, score);
    }
    return limit_t(t);
}

void tr_student_copula_transform(const tr_copula *copula, bool couple, tr_copula_point point) {
    const double rho = copula->parameter;
    double sum = quantile(copula, 0, point.values[copula->variables[0] * point.stride]);
    double radius = hypot(sqrt(copula->dof), sum); /* the root of dof + Mahalanobis' square */
    for (size_t m = 1; m < point.members; m++) {
        double *value = &point.values[copula->variables[m] * point.stride];
        const double earlier = (double)m;
        const double dof = copula->dof + earlier;
        const double pooled = 1 + (earlier - 1) * rho;
        const double location = rho * sum / pooled;
        const double spread = sqrt((1 - rho) * (1 + earlier * rho) / pooled);
        const double scale = spread * radius / sqrt(dof);
        const double t = couple ? limit_t(location + scale * quantile(copula, m, *value))
                                : quantile(copula, 0, *value);
        *value = couple ? tr_student_to_normal(copula->dof, t)
                        : tr_student_to_normal(dof, (t - location) / scale);
        sum += t;
        radius = hypot(radius, (t - location) / spread);
    }
}
