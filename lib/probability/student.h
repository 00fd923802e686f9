/* Student's distribution, with full relative accuracy in both tails. */
#ifndef TR_PROBABILITY_STUDENT_H
#define TR_PROBABILITY_STUDENT_H

#include "probability/normal.h"

tr_log_tails tr_student_tails(double dof, double t);
/* Between t and the standard normal value of equal probability. */
double tr_student_to_normal(double dof, double t);
double tr_student_from_normal(double dof, double u);

#endif
