/* Wichura (1988), Algorithm AS 241: the percentage points of the normal distribution. GSL has it
 * too, but on the C library's logarithm, whose last bit depends on the processor; and stored runs
 * are found by their exact inputs. */
#include "sampling/cube.h"

#include "sampling/lanes.h"

enum {
    TERMS = 8
};

typedef struct {
    double numerator[TERMS], denominator[TERMS];
} rational;

static const rational CENTRE = {
    {3.3871328727963666080, 133.14166789178437745, 1971.5909503065514427, 13731.693765509461125,
     45921.953931549871457, 67265.770927008700853, 33430.575583588128105, 2509.0809287301226727},
    {1, 42.313330701600911252, 687.18700749205790830, 5394.1960214247511077, 21213.794301586595867,
     39307.895800092710610, 28729.085735721942674, 5226.4952788528545610}};
static const rational TAIL = {
    {1.42343711074968357734, 4.63033784615654529590, 5.76949722146069140550, 3.64784832476320460504,
     1.27045825245236838258, 0.241780725177450611770, 0.0227238449892691845833,
     7.74545014278341407640e-4},
    {1, 2.05319162663775882187, 1.67638483018380384940, 0.689767334985100004550,
     0.148103976427480074590, 0.0151986665636164571966, 5.47593808499534494600e-4,
     1.05075007164441684324e-9}};
static const rational FAR_TAIL = {
    {6.65790464350110377720, 5.46378491116411436990, 1.78482653991729133580,
     0.296560571828504891230, 0.0265321895265761230930, 0.00124266094738807843860,
     2.71155556874348757815e-5, 2.01033439929228813265e-7},
    {1, 0.599832206555887937690, 0.136929880922735805310, 0.0148753612908506148525,
     7.86869131145613259100e-4, 1.84631831751005468180e-5, 1.42151175831644588870e-7,
     2.04426310338993978564e-15}};

/* The centre's reach in p - 1/2, and the origins of the tails' formulas in sqrt(-log p). */
static const double CENTRE_REACH = 0.425;
static const double TAIL_ORIGIN = 1.6;
static const double FAR_TAIL_ORIGIN = 5;

static double evaluate(const rational *function, double x) {
    double numerator = 0;
    double denominator = 0;
    for (size_t i = TERMS; i > 0; i--) {
        numerator = numerator * x + function->numerator[i - 1];
        denominator = denominator * x + function->denominator[i - 1];
    }
    return numerator / denominator;
}

static double normal_quantile(double p) {
    const double q = p - 0.5;
    if (fabs(q) <= CENTRE_REACH) {
        return q * evaluate(&CENTRE, CENTRE_REACH * CENTRE_REACH - q * q);
    }
    lane_reals logarithm[WAYS];
    tile_minus_two_log((const lane_reals[WAYS]){{q < 0 ? p : 1 - p}}, logarithm);
    const double r = sqrt(logarithm[0][0] / 2);
    return copysign(r <= FAR_TAIL_ORIGIN ? evaluate(&TAIL, r - TAIL_ORIGIN)
                                         : evaluate(&FAR_TAIL, r - FAR_TAIL_ORIGIN),
                    q);
}

void tr_cube_to_standard(size_t count, double *values) {
    for (size_t k = 0; k < count; k++) {
        values[k] = normal_quantile(values[k]);
    }
}
