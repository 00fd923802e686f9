#include "reliability/region_search.h"

#include <math.h>

#include "core/dot.h"
#include "core/error.h"
#include "core/memory.h"
#include "reliability/descent.h"
#include "reliability/probes.h"

enum {
    /* In opposite pairs. They miss a half-space as likely as the known one about once in 500. */
    CORNERS = 40,
    /* Curvature makes corners fail too, but seldom once they are drawn in. So they are ranked after
     * this many halvings. */
    FIRST_HALVINGS = 3,
    /* A corner without a result was lost by chance, unless so many just beyond it give none. */
    RETRIES = 3,
    /* Descents that find nothing new may take about as many runs as this many steps. */
    FRUITLESS_STEPS = 4,
    RUNS_BESIDE_SLOPE = 10,
    /* Leaves room in the mixture for the centres that probes on a sphere add. */
    MAX_REGIONS = TR_MAX_CENTRES - 16
};

/* Inputs lie from this share of the reach to all of it, so that few inputs have many corners. */
static const double LEAST_SHARE = 0.6;
/* A corner goes at most this share of the way to a known region, which would hide any other. */
static const double TOWARDS_KNOWN = 0.5;
/* Corners are placed for no higher index, since a model means nothing further out. */
static const double HIGHEST_INDEX = 8;
/* A centre samples a region well enough if that begins within this distance of it. */
static const double NEARBY = 1.5;
/* For the error of a descent, a plane counts from this share of its distance. */
static const double PLANE_SHARE = 0.95;
/* Once the centres are used up, one serves for the directions whose cosine with it is larger. A
 * broad, curved region would otherwise pass for too many. */
static const double NEIGHBOURING = 0.5;
/* A ray along which g has not fallen before it fails counts as this share of its length. */
static const double WITHOUT_WARNING = 0.25;
static const double FURTHER_OUT = 1.01;

typedef struct {
    const tr_region_search *search;
    tr_mixture *regions;
    size_t inputs;
    tr_descent descent;
    double *directions; /* CORNERS x inputs */
    size_t count;       /* of the rays that are still to be followed */
    tr_ray rays[CORNERS];
    bool overflows;
} explorer;

static void hold_back(const explorer *self, double reach, double *corner) {
    const size_t n = self->inputs;
    for (size_t c = 0; c < self->regions->count; c++) {
        const double *centre = tr_mixture_centre(self->regions, c);
        const double excess = tr_dot(n, centre, corner) / tr_dot(n, centre, centre) - TOWARDS_KNOWN;
        for (size_t i = 0; i < n && excess > 0; i++) {
            corner[i] = fmin(fmax(corner[i] - excess * centre[i], -reach), reach);
        }
    }
}

static void place_corners(explorer *self, uint64_t round) {
    const size_t n = self->inputs;
    const double reach =
        tr_probe_radius(fmin(self->search->index, HIGHEST_INDEX), self->search->ratio);
    for (size_t k = 0; k < CORNERS; k++) {
        double *corner = &self->directions[k * n];
        tr_random_uniform(self->search->stream, n, (round * CORNERS + k) / 2, 1, corner);
        for (size_t i = 0; i < n; i++) {
            const double draw = (k % 2 == 0 ? 1 : -1) * (2 * corner[i] - 1);
            corner[i] = reach * (copysign(LEAST_SHARE, draw) + (1 - LEAST_SHARE) * draw);
        }
        hold_back(self, reach, corner);
        const double length = sqrt(tr_dot(n, corner, corner));
        for (size_t i = 0; i < n; i++) {
            corner[i] /= length;
        }
        self->rays[k] =
            (tr_ray){.direction = corner, .failing = length, .g_safe = self->descent.g_origin};
    }
}

static void evaluate_rays(explorer *self, const tr_ray *rays, size_t count,
                          const double *distances) {
    for (size_t k = 0; k < count; k++) {
        for (size_t i = 0; i < self->inputs; i++) {
            self->descent.block[i * count + k] = distances[k] * rays[k].direction[i];
        }
    }
    tr_descent_evaluate(&self->descent, count);
}

/* Keeps the rays whose corners fail, or lie in a region that gives no results. */
static void keep_failing_corners(explorer *self) {
    tr_ray open[CORNERS];
    double distances[CORNERS] = {0};
    size_t count = CORNERS;
    for (size_t k = 0; k < count; k++) {
        open[k] = self->rays[k];
    }
    self->count = 0;
    for (int attempt = 0; attempt <= RETRIES && count > 0; attempt++) {
        for (size_t k = 0; k < count; k++) {
            distances[k] = open[k].failing * pow(FURTHER_OUT, attempt);
        }
        evaluate_rays(self, open, count, distances);
        size_t lost = 0;
        for (size_t k = 0; k < count; k++) {
            tr_ray ray = open[k];
            const double g = self->descent.values[k];
            ray.lost = isnan(g);
            if (ray.lost && attempt < RETRIES) {
                open[lost++] = ray;
            } else if (tr_ray_learn(&ray, distances[k], g)) {
                self->rays[self->count++] = ray;
            }
        }
        count = lost;
    }
}

static void halve_rays(explorer *self) {
    double distances[CORNERS] = {0};
    for (size_t k = 0; k < self->count; k++) {
        distances[k] = (self->rays[k].safe + self->rays[k].failing) / 2;
    }
    evaluate_rays(self, self->rays, self->count, distances);
    for (size_t k = 0; k < self->count; k++) {
        tr_ray_learn(&self->rays[k], distances[k], self->descent.values[k]);
    }
}

/* The least is followed first. Besides near failures it favours sudden ones, the kind that hides.
 */
static double rank_of(const explorer *self, const tr_ray *ray) {
    const double share = ray->g_safe / (ray->g_safe - ray->g_failing);
    const double distance = ray->safe + (ray->failing - ray->safe) * (isnan(share) ? 0 : share);
    return distance * fmax(1 - ray->g_safe / self->descent.g_origin, WITHOUT_WARNING);
}

static tr_ray take_first(explorer *self) {
    size_t nearest = 0;
    for (size_t k = 1; k < self->count; k++) {
        if (rank_of(self, &self->rays[k]) < rank_of(self, &self->rays[nearest])) {
            nearest = k;
        }
    }
    const tr_ray taken = self->rays[nearest];
    self->rays[nearest] = self->rays[--self->count];
    return taken;
}

static bool is_known(const void *context, const tr_ray *ray) {
    const explorer *self = context;
    for (size_t c = 0; c < self->regions->count; c++) {
        const double *centre = tr_mixture_centre(self->regions, c);
        const double square = tr_dot(self->inputs, centre, centre);
        const double product = ray->failing * tr_dot(self->inputs, centre, ray->direction);
        const double radius = self->regions->radii[c];
        const bool aligned =
            ray->failing >= radius && product >= TR_COVERED * radius * ray->failing;
        if (aligned || product >= PLANE_SHARE * square ||
            square - 2 * product + ray->failing * ray->failing <= NEARBY * NEARBY) {
            return true;
        }
    }
    return false;
}

static bool has_neighbour(const explorer *self, const tr_ray *ray) {
    for (size_t c = 0; c < self->regions->count; c++) {
        if (tr_dot(self->inputs, tr_mixture_centre(self->regions, c), ray->direction) >
            NEIGHBOURING * self->regions->radii[c]) {
            return true;
        }
    }
    return false;
}

static bool is_new(const explorer *self, const tr_ray *ray) {
    const tr_region_search *search = self->search;
    return ray->safe < tr_probe_radius(search->index, search->ratio) && !is_known(self, ray) &&
           !(search->is_sampled &&
             search->is_sampled(search->context, ray->direction, ray->failing));
}

/* A ray that fails before the plane has met something else. */
static void drop_explained(explorer *self, const tr_ray *found) {
    size_t kept = 0;
    for (size_t k = 0; k < self->count; k++) {
        const tr_ray *ray = &self->rays[k];
        if (ray->failing * tr_dot(self->inputs, ray->direction, found->direction) < found->safe) {
            self->rays[kept++] = *ray;
        }
    }
    self->count = kept;
}

static void follow_rays(explorer *self) {
    const tr_limit_state *limit = self->search->limit;
    const uint64_t allowance = FRUITLESS_STEPS * (self->inputs + RUNS_BESIDE_SLOPE);
    uint64_t fruitless = 0;
    while (self->count > 0 && fruitless < allowance && !self->overflows) {
        const uint64_t before = limit->runs;
        tr_ray ray = take_first(self);
        tr_descend(&self->descent, &ray);
        if (!tr_descent_can_run(&self->descent)) {
            return;
        }
        const bool full = self->regions->count == MAX_REGIONS;
        if (!is_new(self, &ray) || (full && has_neighbour(self, &ray))) {
            fruitless += limit->runs - before;
        } else if (!full) {
            const double radius = fmax(ray.safe, ray.failing / 2);
            tr_mixture_add(self->regions, ray.direction, radius, radius);
        } else {
            self->overflows = true;
        }
        drop_explained(self, &ray);
    }
}

/* A region that is found may have hidden another, so new corners follow until none is found. */
static void explore(explorer *self) {
    bool found = true;
    for (uint64_t round = 0; found && !self->overflows && tr_descent_can_run(&self->descent);
         round++) {
        const size_t known = self->regions->count;
        place_corners(self, round);
        keep_failing_corners(self);
        for (int halving = 0; halving < FIRST_HALVINGS && self->count > 0; halving++) {
            halve_rays(self);
        }
        follow_rays(self);
        found = self->regions->count > known;
    }
}

static void announce(const tr_search_listener *listener, bool searching) {
    if (listener->announce) {
        listener->announce(listener->context, searching);
    }
}

tr_status tr_search_regions(const tr_region_search *search, tr_mixture *regions, bool *complete) {
    explorer self = {.search = search, .regions = regions, .inputs = regions->inputs};
    self.directions = TR_NEW_BLOCK(CORNERS, self.inputs);
    if (!self.directions) {
        return TR_FAIL_MEMORY();
    }
    announce(&search->listener, true);
    tr_status status = tr_descent_open(search->limit, CORNERS, &self.descent);
    self.descent.is_known = is_known;
    self.descent.context = &self;
    /* Where the origin fails, no ray leads into a region. */
    if (status == TR_OK && !(self.descent.g_origin <= 0)) {
        explore(&self);
        status = self.descent.status;
    }
    announce(&search->listener, false);
    *complete = !self.descent.spent && !self.overflows;
    tr_descent_close(&self.descent);
    free(self.directions);
    return status;
}
