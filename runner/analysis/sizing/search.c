#include "analysis/sizing/search.h"

#include <math.h>
#include <nlopt.h>
#include <string.h>

enum {
    EVALUATIONS_PER_VARIABLE = 60,
    MOST_BISECTIONS = 20
};

/* COBYLA nears a curved constraint from outside, so this much violation passes, for each unit of
 * the tolerance on the position. */
static const double SLACK = 5;
static const double FIRST_STEP = 0.1;
/* With more reserve than this, a constraint does not hold the design where it is. */
static const double ACTIVE = 0.05;

typedef struct {
    double *position;
    double cost, worst; /* the least reserve */
} design_score;

typedef struct {
    const search_problem *problem;
    nlopt_opt optimiser;
    bool failed;
    design_score last, best;
    design_score cheapest; /* whether feasible or not */
    double *reserves;      /* of the last */
    double cost_scale;
} search_state;

static bool is_feasible(const search_state *search, const design_score *score) {
    return score->worst >= -SLACK * search->problem->tolerance;
}

static void copy_score(size_t dimension, const design_score *from, design_score *to) {
    memcpy(to->position, from->position, dimension * sizeof *to->position);
    to->cost = from->cost;
    to->worst = from->worst;
}

static bool is_better(const search_state *search, const design_score *a, const design_score *b) {
    if (is_feasible(search, a) != is_feasible(search, b)) {
        return is_feasible(search, a);
    }
    return is_feasible(search, a) || a->worst == b->worst ? a->cost < b->cost : a->worst > b->worst;
}

/* NLopt asks for the cost and the constraints in turn, so the last answer is kept. */
static void visit(search_state *search, const double *position) {
    const search_problem *problem = search->problem;
    design_score *last = &search->last;
    bool known = true;
    for (size_t i = 0; i < problem->dimension; i++) {
        const double inside = position[i] > 0 ? fmin(position[i], 1) : 0;
        known &= last->position[i] == inside;
        last->position[i] = inside;
    }
    if (known || search->failed) {
        return;
    }
    if (!problem->evaluate(problem->context, last->position, &last->cost, search->reserves)) {
        search->failed = true;
        nlopt_force_stop(search->optimiser);
        return;
    }
    last->worst = INFINITY;
    for (size_t c = 0; c < problem->constraint_count; c++) {
        last->worst = fmin(last->worst, search->reserves[c]);
    }
    if (is_better(search, last, &search->best)) {
        copy_score(problem->dimension, last, &search->best);
    }
    if (last->cost < search->cheapest.cost) {
        copy_score(problem->dimension, last, &search->cheapest);
    }
}

/* The signatures are NLopt's. COBYLA asks for no gradient. */
/* NOLINTBEGIN(readability-non-const-parameter) */

static double scaled_cost(unsigned count, const double *x, double *gradient, void *context) {
    (void)count, (void)gradient;
    search_state *search = context;
    visit(search, x);
    return search->last.cost / search->cost_scale;
}

/* To find a feasible design, one more variable bounds all the violations, and is made least. */
static double violation_bound(unsigned count, const double *x, double *gradient, void *context) {
    (void)gradient, (void)context;
    return x[count - 1];
}

static void violations(unsigned constraints, double *results, unsigned count, const double *x,
                       double *gradient, void *context) {
    (void)gradient;
    search_state *search = context;
    visit(search, x);
    const bool has_bound = count > search->problem->dimension;
    for (unsigned c = 0; c < constraints; c++) {
        results[c] = -asinh(search->reserves[c]) - (has_bound ? x[count - 1] : 0);
    }
    if (has_bound && is_feasible(search, &search->last)) {
        nlopt_force_stop(search->optimiser);
    }
}

/* NOLINTEND(readability-non-const-parameter) */

/* However NLopt ends, the best design that it visited is kept. */
static void descend(search_state *search, const design_score *start, bool to_feasibility) {
    const search_problem *problem = search->problem;
    const unsigned count = (unsigned)problem->dimension + (to_feasibility ? 1 : 0);
    g_autofree double *x = g_new(double, problem->dimension + 1);
    memcpy(x, start->position, problem->dimension * sizeof *x);
    x[problem->dimension] = -asinh(start->worst);
    nlopt_opt optimiser = nlopt_create(NLOPT_LN_COBYLA, count);
    for (int i = 0; i < (int)problem->dimension; i++) {
        nlopt_set_lower_bound(optimiser, i, 0);
        nlopt_set_upper_bound(optimiser, i, 1);
    }
    nlopt_set_min_objective(optimiser, to_feasibility ? violation_bound : scaled_cost, search);
    nlopt_add_inequality_mconstraint(optimiser, (unsigned)problem->constraint_count, violations,
                                     search, NULL);
    nlopt_set_initial_step1(optimiser, FIRST_STEP);
    nlopt_set_xtol_abs1(optimiser, problem->tolerance);
    nlopt_set_maxeval(optimiser, (int)count * EVALUATIONS_PER_VARIABLE);
    search->optimiser = optimiser;
    double least = 0;
    nlopt_optimize(optimiser, x, &least);
    search->optimiser = NULL;
    nlopt_destroy(optimiser);
}

/* A pass-or-fail limit state gives COBYLA no slope to follow, but bisection needs none. */
static void bisect_towards_cheapest(search_state *search) {
    const size_t dimension = search->problem->dimension;
    g_autofree double *outside = g_memdup2(search->cheapest.position, dimension * sizeof *outside);
    g_autofree double *middle = g_new(double, dimension);
    for (size_t k = 0; k < MOST_BISECTIONS && search->best.worst > ACTIVE &&
                       search->cheapest.cost < search->best.cost;
         k++) {
        for (size_t i = 0; i < dimension; i++) {
            middle[i] = (outside[i] + search->best.position[i]) / 2;
        }
        visit(search, middle);
        if (!is_feasible(search, &search->last)) {
            memcpy(outside, middle, dimension * sizeof *outside);
        }
    }
}

bool search_cheapest(const search_problem *problem, double *position, bool *feasible) {
    const size_t dimension = problem->dimension;
    g_autofree double *storage = g_new0(double, 4 * dimension + problem->constraint_count);
    search_state search = {.problem = problem,
                           .last = {storage, INFINITY, -INFINITY},
                           .best = {storage + dimension, INFINITY, -INFINITY},
                           .cheapest = {storage + 2 * dimension, INFINITY, -INFINITY},
                           .reserves = storage + 4 * dimension};
    design_score given = {storage + 3 * dimension, INFINITY, -INFINITY};
    storage[0] = NAN;
    visit(&search, position);
    copy_score(dimension, &search.last, &given);
    double dearest = given.cost;
    for (size_t s = 0; s < problem->start_count; s++) {
        visit(&search, problem->starts + s * dimension);
        dearest = fmax(dearest, search.last.cost);
    }
    search.cost_scale = dearest > search.cheapest.cost ? dearest - search.cheapest.cost : 1;
    /* The given design is often just short of feasible, and yet the nearest to the optimum. */
    const bool best_is_elsewhere =
        !is_feasible(&search, &search.best) ||
        memcmp(search.best.position, given.position, dimension * sizeof *position) != 0;
    const double screened = search.best.cost;
    descend(&search, &given, false);
    if (!is_feasible(&search, &search.best)) {
        descend(&search, &search.best, true);
    }
    if (is_feasible(&search, &search.best) && best_is_elsewhere &&
        (search.best.cost >= screened || search.best.worst > ACTIVE)) {
        descend(&search, &search.best, false);
    }
    bisect_towards_cheapest(&search);
    memcpy(position, search.best.position, dimension * sizeof *position);
    *feasible = is_feasible(&search, &search.best);
    return !search.failed;
}
