/* The standard normal distribution, with full relative accuracy in both tails. */
#ifndef TR_PROBABILITY_NORMAL_H
#define TR_PROBABILITY_NORMAL_H

/* Stands for the edge of a support: Phi(-TR_NORMAL_EDGE) is near the smallest double. */
#define TR_NORMAL_EDGE 38.0

/* Logarithms of a variable's density, and of the probabilities on either side of a value. */
typedef struct {
    double density, below, above;
} tr_log_tails;

double tr_normal_log_pdf(double u);
double tr_normal_cdf(double u);
double tr_normal_log_cdf(double u);
double tr_normal_quantile(double p);
double tr_normal_quantile_of_log(double log_p);
double tr_normal_of_tails(tr_log_tails tails);
/* log(Phi(b) - Phi(a)), from the tail in which it does not cancel. */
double tr_normal_log_between(double a, double b);
/* The value whose probability below is that of u to this power. */
double tr_normal_power(double u, double power);

/* log(1 - exp(log_p)). */
double tr_log_complement(double log_p);
/* log(exp(a) + exp(b)). */
double tr_log_sum(double a, double b);

/* Of the standard logistic variable. */
static inline tr_log_tails tr_logistic_tails(double z) {
    const double below = -tr_log_sum(0, -z);
    const double above = -tr_log_sum(0, z);
    return (tr_log_tails){below + above, below, above};
}

#endif
