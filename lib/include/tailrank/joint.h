/* Marginals joined by copulas, and the map to standard space. */
#ifndef TAILRANK_JOINT_H
#define TAILRANK_JOINT_H

#include <stdbool.h>
#include <tailrank/copula.h>
#include <tailrank/distribution.h>

typedef enum {
    TR_PEARSON,
    TR_COPULA,
    TR_SPEARMAN,
    TR_KENDALL
} tr_correlation_kind;

/* The copula's coefficient that gives `a` and `b` the stated one: Nataf's correction, for Pearson.
 * TR_INVALID, with the reachable range in the message, where the marginals cannot have it. */
TR_API tr_status tr_correlation_to_copula(tr_correlation_kind kind, const tr_marginal *a,
                                          const tr_marginal *b, double stated, double *copula);

/* The same for a whole matrix, dimension x dimension, in place, and far quicker than pair by pair.
 * After TR_INVALID, the two entries of `culprits` are the variables at fault. */
TR_API tr_status tr_correlation_matrix_to_copula(tr_correlation_kind kind, size_t dimension,
                                                 const tr_marginal *marginals, double *matrix,
                                                 size_t *culprits);

/* The same for handles. With a discrete variable, Spearman's coefficient is that of the mid-ranks,
 * and Kendall's is refused. The moments are those of tr_distribution_moments. */
TR_API tr_status tr_correlation_convert(tr_correlation_kind kind, size_t dimension,
                                        const tr_distribution *const *distributions, double *matrix,
                                        size_t *culprits);

/* Finds a smallest-by-inclusion set of variables whose correlations cannot hold together. matrix:
 * dimension x dimension; culprits: room for `dimension` indices. *count is 0 if the matrix is
 * positive definite. */
TR_API tr_status tr_correlation_conflict(size_t dimension, const double *matrix, size_t *culprits,
                                         size_t *count);

typedef struct tr_joint tr_joint;

/* copula: dimension x dimension, or NULL for independent variables. Both arrays are copied. The
 * lower Cholesky factor correlates them, so x_i depends on u_0 to u_i alone. */
TR_API tr_status tr_joint_create(size_t dimension, const tr_marginal *marginals,
                                 const double *copula, tr_joint **joint);
/* The same for handles, and with `group_count` other copulas beside the Gaussian one, whose matrix
 * is `correlations`. A variable is in one group at most, and is then correlated with no other. All
 * is copied. Groups go through Rosenblatt's transform, so x_i still depends on u_0 to u_i alone. */
TR_API tr_status tr_joint_compose(size_t dimension, const tr_distribution *const *distributions,
                                  const double *correlations, size_t group_count,
                                  const tr_copula *const *groups, tr_joint **joint);
TR_API void tr_joint_free(tr_joint *joint);

/* The joint owns what these two give. The group is NULL for a variable that is in none. */
TR_API const tr_distribution *tr_joint_distribution(const tr_joint *joint, size_t variable);
TR_API const tr_copula *tr_joint_group(const tr_joint *joint, size_t variable);
/* An entry of the Gaussian copula's matrix. */
TR_API double tr_joint_copula(const tr_joint *joint, size_t i, size_t j);
/* Whether a variable is independent of all the others. */
TR_API bool tr_joint_is_independent(const tr_joint *joint, size_t variable);

/* Maps blocks of the first `rows` variables; in place if wanted; safe in any thread. Each point's
 * result is the same, bit for bit, in any block. */
TR_API void tr_joint_to_physical(const tr_joint *joint, size_t rows, size_t count, const double *u,
                                 double *x);
TR_API void tr_joint_to_standard(const tr_joint *joint, size_t rows, size_t count, const double *x,
                                 double *u);

#endif
