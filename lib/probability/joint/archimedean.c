/* The Clayton, Gumbel and Frank copulas: C = psi(t_1 + ... + t_n), with t_i = psi^-1(p_i).
 *
 * Given m members whose t add up to s, the next has the probability psi^(m)(s + t) / psi^(m)(s)
 * below it. This file works with minus its logarithm, the hazard, as a sum of positive terms, which
 * keeps both tails exact. For the derivatives of psi, see Hofert, Maechler and McNeil (2012),
 * Journal of Multivariate Analysis 110. */
#include "probability/joint/copula.h"

#include <math.h>

#include "core/error.h"
#include "core/memory.h"
#include "probability/normal.h"

enum {
    MAX_NEWTON_STEPS = 100
};

/* Newton's method squares the error, so the step after a miss this small is exact. */
static const double NEWTON_TOLERANCE = 1e-8;
/* A theta this near to independence changes nothing but by rounding. */
static const double LEAST_THETA = 1e-18;

static double log_expm1(double x) {
    return x + tr_log_complement(-x);
}

static double log1p_exp(double x) {
    return tr_log_sum(0, x);
}

static double hazard_of(double score) {
    return -tr_normal_log_cdf(tr_limit_score(score));
}

static double score_of(double hazard) {
    return tr_limit_score(tr_normal_quantile_of_log(-hazard));
}

static double *member(const tr_copula *copula, tr_copula_point point, size_t m) {
    return &point.values[copula->variables[m] * point.stride];
}

/* Clayton: psi(s) = (1 + s)^(-1 / theta), which inverts in closed form. */

static void clayton_transform(const tr_copula *copula, bool couple, tr_copula_point point) {
    const double theta = copula->parameter;
    double log_total = theta * hazard_of(*member(copula, point, 0)); /* of 1 + s */
    for (size_t m = 1; m < point.members; m++) {
        double *value = member(copula, point, m);
        const double power = 1 / theta + (double)m;
        double growth = 0; /* of log_total */
        if (couple) {
            growth = hazard_of(*value) / power;
            *value = score_of(log1p_exp(log_total + log_expm1(growth)) / theta);
        } else {
            growth = log1p_exp(log_expm1(theta * hazard_of(*value)) - log_total);
            *value = score_of(power * growth);
        }
        log_total += growth;
    }
}

/* For Gumbel and Frank, psi^(m) holds a polynomial with m positive coefficients, and the hazard is
 * lead(r) - log(sum of w_j exp(-rate_j r)), for weights that add up to 1.
 *   Gumbel: psi(s) = exp(-x) with x = s^alpha, alpha = 1 / theta; r = log(1 + t / s).
 *   Frank: psi(s) = -log(1 - z) / theta with z = exp(-q) = (1 - exp(-theta)) exp(-s); r = t. */
typedef struct {
    bool is_gumbel;
    size_t m;
    double alpha, x; /* Gumbel's */
    double odds;     /* Frank's z / (1 - z) */
    const double *log_coefficients;
    double log_argument; /* of the polynomial */
    double log_sum;      /* of its terms */
} conditional;

static size_t row_start(size_t m) {
    return m * (m - 1) / 2;
}

/* Term j has the power j + 1 of Gumbel's x, or the power j of Frank's z. */
static double rate_of(const conditional *self, size_t j) {
    return self->is_gumbel ? (double)self->m - self->alpha * (double)(j + 1) : (double)j;
}

static double log_term(const conditional *self, size_t j) {
    return self->log_coefficients[j] + (double)j * self->log_argument;
}

/* The logarithm of the terms' sum, each times exp(-rate r), and the mean rate under them. */
static double sum_terms(const conditional *self, double r, double *mean_rate) {
    double largest = -INFINITY;
    for (size_t j = 0; j < self->m; j++) {
        largest = fmax(largest, log_term(self, j) - rate_of(self, j) * r);
    }
    double sum = 0;
    double rates = 0;
    for (size_t j = 0; j < self->m; j++) {
        const double term = exp(log_term(self, j) - rate_of(self, j) * r - largest);
        sum += term;
        rates += term * rate_of(self, j);
    }
    *mean_rate = rates / sum;
    return largest + log(sum);
}

static double polynomial_hazard(const conditional *self, double r, double *slope) {
    if (self->m == 1) {
        *slope = rate_of(self, 0);
        return *slope * r;
    }
    const double hazard = self->log_sum - sum_terms(self, r, slope);
    if (hazard > 0.01) {
        return hazard;
    }
    double change = 0;
    for (size_t j = 0; j < self->m; j++) {
        change += exp(log_term(self, j) - self->log_sum) * expm1(-rate_of(self, j) * r);
    }
    return -log1p(change);
}

static double hazard_at(const conditional *self, double r, double *slope) {
    const double hazard = polynomial_hazard(self, r, slope);
    if (self->is_gumbel) {
        const double rise = self->x * expm1(self->alpha * r);
        *slope += self->alpha * (self->x + rise);
        return hazard + rise;
    }
    const double fall = -expm1(-r);
    *slope += 1 + (double)self->m * self->odds * (1 - fall) / (1 + self->odds * fall);
    return hazard + r + (double)self->m * log1p(self->odds * fall);
}

/* Newton's method on log(hazard) against log(r), within a bracket. */
static double solve(const conditional *self, double hazard) {
    const double m = (double)self->m;
    double low = self->is_gumbel
                     ? fmin(log1p(hazard / (2 * self->x)) / self->alpha, hazard / (2 * m))
                     : hazard / (1 + m * (1 + self->odds));
    double high = self->is_gumbel ? log1p(hazard / self->x) / self->alpha : hazard;
    double r = self->is_gumbel ? fmin(hazard / (m + self->alpha * (self->x - 1)), high) : low;
    for (int step = 0; step < MAX_NEWTON_STEPS && r > 0; step++) {
        double slope = 0;
        const double reached = hazard_at(self, r, &slope);
        const double change = log(hazard / reached) * reached / (r * slope);
        *(reached < hazard ? &low : &high) = r;
        r *= exp(change);
        if (fabs(change) < NEWTON_TOLERANCE) {
            break;
        }
        if (!(r >= low && r <= high)) {
            r = sqrt(low) * sqrt(high);
        }
    }
    return r;
}

static conditional condition(const tr_copula *copula, size_t m, double log_argument) {
    conditional self = {.is_gumbel = copula->family == TR_COPULA_GUMBEL,
                        .m = m,
                        .log_coefficients = copula->log_coefficients + row_start(m),
                        .log_argument = log_argument};
    if (self.is_gumbel) {
        self.alpha = 1 / copula->parameter;
        self.x = exp(log_argument);
    } else {
        self.odds = 1 / expm1(-log_argument);
    }
    double mean_rate = 0;
    self.log_sum = m == 1 ? 0 : sum_terms(&self, 0, &mean_rate);
    return self;
}

static void gumbel_transform(const tr_copula *copula, bool couple, tr_copula_point point) {
    const double theta = copula->parameter;
    double log_x = log(hazard_of(*member(copula, point, 0)));
    for (size_t m = 1; m < point.members; m++) {
        double *value = member(copula, point, m);
        const conditional given = condition(copula, m, log_x);
        double r = 0;
        if (couple) {
            r = solve(&given, hazard_of(*value));
            *value = score_of(exp(log_x + log_expm1(r) / theta));
        } else {
            double slope = 0;
            r = log1p_exp(theta * (log(hazard_of(*value)) - log_x));
            *value = score_of(hazard_at(&given, r, &slope));
        }
        log_x += r / theta;
    }
}

/* Frank's t of a score, and the reverse, each from the tail that does not cancel. */

static double frank_t(double theta, double score) {
    const double below = tr_normal_cdf(tr_limit_score(score));
    const double above = tr_normal_cdf(-tr_limit_score(score));
    const double rest = exp(-theta * below) * (expm1(-theta * above) / expm1(-theta));
    return rest < 0.5 ? -log1p(-rest) : -log(expm1(-theta * below) / expm1(-theta));
}

static double frank_score(double theta, double t) {
    const double below = -tr_log_complement(tr_log_complement(-theta) - t) / theta;
    const double above = log1p(-expm1(-t) * expm1(theta)) / theta;
    return tr_limit_score(below < above ? tr_normal_quantile(below) : -tr_normal_quantile(above));
}

static void frank_transform(const tr_copula *copula, bool couple, tr_copula_point point) {
    const double theta = fabs(copula->parameter);
    /* Turning one of a pair round changes the sign of theta. */
    const double first = copysign(1, copula->parameter) * *member(copula, point, 0);
    double q = frank_t(theta, first) - tr_log_complement(-theta);
    for (size_t m = 1; m < point.members; m++) {
        double *value = member(copula, point, m);
        const conditional given = condition(copula, m, -q);
        double slope = 0;
        const double t = couple ? solve(&given, hazard_of(*value)) : frank_t(theta, *value);
        *value = couple ? frank_score(theta, t) : score_of(hazard_at(&given, t, &slope));
        q += t;
    }
}

void tr_archimedean_transform(const tr_copula *copula, bool couple, tr_copula_point point) {
    if (copula->family == TR_COPULA_GUMBEL && copula->parameter > 1) {
        gumbel_transform(copula, couple, point);
    } else if (copula->family == TR_COPULA_CLAYTON && copula->parameter > LEAST_THETA) {
        clayton_transform(copula, couple, point);
    } else if (copula->family == TR_COPULA_FRANK && fabs(copula->parameter) > LEAST_THETA) {
        frank_transform(copula, couple, point);
    }
}

/* Row m + 1 from row m. Frank's are the Eulerian numbers of order m, with a 0 after them. */
static void extend_coefficients(const tr_copula *copula, size_t m) {
    const double *row = copula->log_coefficients + row_start(m);
    double *next = copula->log_coefficients + row_start(m + 1);
    const bool is_gumbel = copula->family == TR_COPULA_GUMBEL;
    const double alpha = 1 / copula->parameter;
    for (size_t j = 0; j <= m; j++) {
        const double same = is_gumbel ? (double)m - alpha * (double)(j + 1) : (double)(j + 1);
        const double raised = is_gumbel ? alpha : (double)(m - j);
        next[j] = tr_log_sum(j < m ? row[j] + log(same) : -(double)INFINITY,
                             j > 0 ? row[j - 1] + log(raised) : -(double)INFINITY);
    }
}

tr_status tr_archimedean_prepare(tr_copula *copula) {
    if (copula->family == TR_COPULA_CLAYTON) {
        return TR_OK;
    }
    copula->log_coefficients = TR_NEW(double, row_start(copula->size));
    if (!copula->log_coefficients) {
        return TR_FAIL_MEMORY();
    }
    for (size_t m = 1; m + 1 < copula->size; m++) {
        extend_coefficients(copula, m);
    }
    return TR_OK;
}
