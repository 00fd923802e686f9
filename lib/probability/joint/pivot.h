#ifndef TR_PROBABILITY_JOINT_PIVOT_H
#define TR_PROBABILITY_JOINT_PIVOT_H

/* A variable with less than this share of its variance left is a function of the others. */
#define TR_LEAST_PIVOT 1e-12

#endif
