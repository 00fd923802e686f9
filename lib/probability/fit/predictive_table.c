/* A predictive distribution as a monotone cubic spline: Fritsch and Carlson (1980). */
#include "probability/fit/predictive.h"

#include "probability/normal.h"
#include "probability/search.h"

/* In u. The relative error of a probability is then about 1e-8. */
static const double SPACING = 1.0 / 32;
static const double LAST_U = 10;
/* A lognormal fit to a few values would overflow far out in its tails. Values stop growing at
 * about 1e100 times their scale, which leaves room for their squares. */
static const double LARGEST_EXPONENT = 230;

enum {
    MAX_HALVINGS = 40,
    MAX_NEWTON_STEPS = 50
};

typedef struct {
    tr_tails (*at)(const void *context, double z);
    const void *context;
} source;

static tr_knot knot_at(source tails, double y) {
    const tr_tails at = tails.at(tails.context, sinh(y));
    const double u =
        at.below < at.above ? tr_normal_quantile(at.below) : -tr_normal_quantile(at.above);
    return (tr_knot){u, y, exp(tr_normal_log_pdf(u)) / (at.density * cosh(y))};
}

static bool find_next(source tails, const tr_knot *last, double direction, tr_knot *next) {
    double step = fmin(SPACING * last->slope, 1 + fabs(last->y));
    for (int halving = 0; halving < MAX_HALVINGS; halving++) {
        *next = knot_at(tails, last->y + direction * step);
        const double advance = direction * (next->u - last->u);
        if (advance > 0 && advance < 2 * SPACING && next->slope > 0) {
            return true;
        }
        step /= 2;
    }
    return false;
}

/* Returns the number of knots added beyond `middle`. */
static size_t march(source tails, tr_knot *middle, int direction) {
    size_t count = 0;
    for (tr_knot *last = middle;
         count < TR_KNOTS_EACH_SIDE && fabs(last->u) < LAST_U && fabs(last->y) < LARGEST_EXPONENT &&
         find_next(tails, last, direction, last + direction);
         last += direction) {
        count++;
    }
    return count;
}

void tr_predictive_tabulate(tr_tails (*tails_at)(const void *context, double z),
                            const void *context, tr_predictive *predictive) {
    const source tails = {tails_at, context};
    tr_knot *knots = predictive->knots;
    tr_knot *middle = knots + TR_KNOTS_EACH_SIDE;
    *middle = knot_at(tails, 0);
    const size_t below = march(tails, middle, -1);
    predictive->count = below + 1 + march(tails, middle, 1);
    memmove(knots, middle - below, predictive->count * sizeof *knots);
    for (size_t i = 1; i < predictive->count; i++) {
        const double steepest = 2.5 * (knots[i].y - knots[i - 1].y) / (knots[i].u - knots[i - 1].u);
        knots[i - 1].slope = fmin(knots[i - 1].slope, steepest);
        knots[i].slope = fmin(knots[i].slope, steepest);
    }
}

/* The spline at u, which has `below` knots under it. Beyond the knots it goes straight on. */
static tr_knot interpolate(const tr_predictive *predictive, size_t below, double u) {
    const tr_knot *a = &predictive->knots[below == 0 ? 0 : below - 1];
    const double from = u - a->u;
    if (below == 0 || below == predictive->count) {
        return (tr_knot){u, a->y + a->slope * from, a->slope};
    }
    const tr_knot *b = a + 1;
    const double t = from / (b->u - a->u);
    const double secant = (b->y - a->y) / (b->u - a->u);
    const double second = 3 * secant - 2 * a->slope - b->slope;
    const double third = a->slope + b->slope - 2 * secant;
    return (tr_knot){u, a->y + from * (a->slope + t * (second + t * third)),
                     a->slope + t * (2 * second + 3 * t * third)};
}

static tr_knot invert(const tr_predictive *predictive, double y) {
    const tr_knot *knots = predictive->knots;
    const size_t below = tr_count_below(&knots->y, sizeof *knots, predictive->count, y);
    tr_knot at = knots[below == 0 ? 0 : below - 1];
    if (below == 0 || below == predictive->count) {
        return (tr_knot){at.u + (y - at.y) / at.slope, y, at.slope};
    }
    tr_range bracket = {at.u, knots[below].u};
    for (int step = 0; step < MAX_NEWTON_STEPS; step++) {
        const double change = (y - at.y) / at.slope;
        const double u = at.u + change;
        if (fabs(change) < 1e-10) {
            return (tr_knot){u, y, at.slope};
        }
        const bool inside = u >= bracket.lower && u <= bracket.upper;
        at = interpolate(predictive, below, inside ? u : (bracket.lower + bracket.upper) / 2);
        *(at.y < y ? &bracket.lower : &bracket.upper) = at.u;
    }
    return at;
}

tr_range tr_predictive_support(const tr_predictive *predictive) {
    const tr_standardisation *form = &predictive->standardisation;
    return (tr_range){form->logarithmic ? form->origin : -(double)INFINITY, INFINITY};
}

static double limit_exponent(double exponent) {
    return fabs(exponent) > LARGEST_EXPONENT ? copysign(LARGEST_EXPONENT, exponent) : exponent;
}

double tr_predictive_physical(const tr_predictive *predictive, double u) {
    const tr_standardisation *form = &predictive->standardisation;
    const tr_knot *knots = predictive->knots;
    const size_t below = tr_count_below(&knots->u, sizeof *knots, predictive->count, u);
    const double offset = form->scale * sinh(limit_exponent(interpolate(predictive, below, u).y));
    return form->logarithmic ? form->origin + exp(form->centre + limit_exponent(offset))
                             : form->centre + offset;
}

static double standardise(const tr_standardisation *form, double x) {
    return ((form->logarithmic ? log(x - form->origin) : x) - form->centre) / form->scale;
}

double tr_predictive_standard(const tr_predictive *predictive, double x) {
    return invert(predictive, asinh(standardise(&predictive->standardisation, x))).u;
}

double tr_predictive_log_pdf(const tr_predictive *predictive, double x) {
    const tr_standardisation *form = &predictive->standardisation;
    const double z = standardise(form, x);
    if (isinf(z)) {
        return -INFINITY;
    }
    const tr_knot at = invert(predictive, asinh(z));
    return tr_normal_log_pdf(at.u) - log(at.slope * hypot(1, z) * form->scale) -
           (form->logarithmic ? log(x - form->origin) : 0);
}
