/* The standard normal distribution, with full relative accuracy in both tails. */
#ifndef TR_PROBABILITY_NORMAL_H
#define TR_PROBABILITY_NORMAL_H

/* Stands for the edge of a support: Phi(-TR_NORMAL_EDGE) is near the smallest double. */
#define TR_NORMAL_EDGE 38.0

double tr_normal_log_pdf(double u);
double tr_normal_cdf(double u);
double tr_normal_log_cdf(double u);
double tr_normal_quantile(double p);
double tr_normal_quantile_of_log(double log_p);

/* log(1 - exp(log_p)). */
double tr_log_complement(double log_p);
/* log(exp(a) + exp(b)). */
double tr_log_sum(double a, double b);

#endif
