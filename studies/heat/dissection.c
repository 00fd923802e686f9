/* Nested dissection (George, 1973, SIAM J. Numer. Anal. 10) with dense fronts (Duff and Reid, 1983,
 * ACM TOMS 9). A line of nodes cuts a region in two. Each half is condensed onto the nodes around
 * it, and then the line is eliminated too. The source and the sensor border the matrix as two more
 * nodes, so what is left between them at the end is minus the response, and no factor is kept. */
#include "heat/dissection.h"

#include "common/program.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    SOURCE = UNKNOWNS,
    SENSOR,
    ALL_NODES,
    LARGEST_UNCUT = 6, /* nodes */
    LANES = 4,         /* columns are padded to whole vectors */
    MAX_DEPTH = 24,
    MAX_FRONT = 3 * COLUMNS
};

typedef double lanes __attribute__((vector_size(LANES * sizeof(double)), aligned(8), may_alias));

/* Nodes with left <= column < right and bottom <= row < top. */
typedef struct {
    int left, right, bottom, top;
} region;

typedef struct {
    size_t place;
    const double *value;
} original_entry;

/* The lower triangle of a dense matrix: the nodes to eliminate, then those around the region. */
typedef struct front {
    size_t pivots, size, stride;
    size_t *in_parent; /* the row there of each node that is left */
    size_t entry_count;
    original_entry *entries;
    struct front *halves[2];
} front;

struct dissection {
    const heat_system *system;
    front *root;
    double *matrices[MAX_DEPTH]; /* the fronts of one depth take turns */
};

typedef struct {
    size_t count, nodes[MAX_FRONT];
} node_list;

static int node_count(region r) {
    return (r.right - r.left) * (r.top - r.bottom);
}

static void list_region(node_list *list, region r) {
    if (r.left < 0 || r.right > COLUMNS || r.bottom < 0 || r.top > ROWS) {
        return;
    }
    for (int row = r.bottom; row < r.top; row++) {
        for (int column = r.left; column < r.right; column++) {
            list->nodes[list->count++] = (size_t)row * COLUMNS + (size_t)column;
        }
    }
}

static void list_surroundings(node_list *list, region r) {
    list_region(list, (region){r.left - 1, r.left, r.bottom, r.top});
    list_region(list, (region){r.right, r.right + 1, r.bottom, r.top});
    list_region(list, (region){r.left, r.right, r.bottom - 1, r.bottom});
    list_region(list, (region){r.left, r.right, r.top, r.top + 1});
    list->nodes[list->count++] = SOURCE;
    list->nodes[list->count++] = SENSOR;
}

/* The list's count if the node is not in it. */
static size_t position(const node_list *list, size_t node) {
    size_t i = 0;
    while (i < list->count && list->nodes[i] != node) {
        i++;
    }
    return i;
}

/* Gives the line across the longer side. */
static region cut(region r, region *halves) {
    region line = halves[0] = halves[1] = r;
    if (r.right - r.left >= r.top - r.bottom) {
        halves[0].right = line.left = (r.left + r.right) / 2;
        halves[1].left = line.right = line.left + 1;
    } else {
        halves[0].top = line.bottom = (r.bottom + r.top) / 2;
        halves[1].bottom = line.top = line.bottom + 1;
    }
    return line;
}

/* An entry of K goes to the front that eliminates the first of its two nodes. */
static void plan_entries(front *f, const node_list *list, const heat_system *system) {
    enum {
        PER_NODE = 7
    };
    f->entries = allocate(PER_NODE * f->pivots, sizeof *f->entries);
    for (size_t pivot = 0; pivot < f->pivots; pivot++) {
        const size_t node = list->nodes[pivot], column = node % COLUMNS;
        const struct {
            size_t node;
            const double *value;
        } couplings[PER_NODE] = {
            {node, &system->diagonal[node]},
            {node - 1, column > 0 ? &system->right[node - 1] : NULL},
            {node + 1, column + 1 < COLUMNS ? &system->right[node] : NULL},
            {node - COLUMNS, node >= COLUMNS ? &system->above[node - COLUMNS] : NULL},
            {node + COLUMNS, node + COLUMNS < UNKNOWNS ? &system->above[node] : NULL},
            {SOURCE, &system->source[node]},
            {SENSOR, &system->sensor[node]}};
        for (size_t i = 0; i < PER_NODE; i++) {
            const size_t row = position(list, couplings[i].node);
            if (couplings[i].value && row >= pivot && row < f->size) {
                f->entries[f->entry_count++] =
                    (original_entry){pivot * f->stride + row, couplings[i].value};
            }
        }
    }
}

static front *plan_front(dissection *plan, region r, const node_list *parent, size_t depth) {
    front *f = allocate(1, sizeof *f);
    region halves[2];
    const bool is_cut = node_count(r) > LARGEST_UNCUT;
    node_list list = {0};
    list_region(&list, is_cut ? cut(r, halves) : r);
    f->pivots = list.count;
    list_surroundings(&list, r);
    f->size = list.count;
    f->stride = (f->size + LANES - 1) / LANES * LANES;
    f->in_parent = allocate(f->size, sizeof *f->in_parent);
    for (size_t i = f->pivots; parent && i < f->size; i++) {
        f->in_parent[i] = position(parent, list.nodes[i]);
    }
    plan_entries(f, &list, plan->system);
    if (!plan->matrices[depth]) {
        plan->matrices[depth] = allocate((size_t)MAX_FRONT * MAX_FRONT, sizeof(double));
    }
    for (size_t i = 0; is_cut && i < COUNT_OF(halves); i++) {
        f->halves[i] = plan_front(plan, halves[i], &list, depth + 1);
    }
    return f;
}

dissection *dissection_create(const heat_system *system) {
    dissection *plan = allocate(1, sizeof *plan);
    plan->system = system;
    plan->root = plan_front(plan, (region){0, COLUMNS, 0, ROWS}, NULL, 0);
    return plan;
}

static void free_front(front *f) {
    if (f) {
        free_front(f->halves[0]);
        free_front(f->halves[1]);
        free(f->in_parent);
        free(f->entries);
        free(f);
    }
}

void dissection_free(dissection *plan) {
    free_front(plan->root);
    for (size_t depth = 0; depth < MAX_DEPTH; depth++) {
        free(plan->matrices[depth]);
    }
    free(plan);
}

/* Cholesky's method on the pivots' columns, which leaves the Schur complement in the others. Whole
 * vectors reach above the diagonal, where nothing is read back. A pivot that is not positive
 * spreads NaN to the response. */
#if defined(__x86_64__) && defined(__GLIBC__)
__attribute__((target_clones("avx2", "default")))
#endif
static void
eliminate(const front *f, double *matrix) {
    const size_t stride = f->stride;
    for (size_t j = 0; j < f->size; j++) {
        double *column = matrix + j * stride;
        const double *end = matrix + (j < f->pivots ? j : f->pivots) * stride;
        size_t i = j / LANES * LANES;
        /* Three sums at a time hide the latency of an addition. */
        for (; i + (size_t)3 * LANES <= stride; i += (size_t)3 * LANES) {
            lanes *target = (lanes *)(column + i);
            lanes a = target[0], b = target[1], c = target[2];
            for (const double *done = matrix; done < end; done += stride) {
                const lanes *source = (const lanes *)(done + i);
                a -= done[j] * source[0];
                b -= done[j] * source[1];
                c -= done[j] * source[2];
            }
            target[0] = a;
            target[1] = b;
            target[2] = c;
        }
        for (; i < stride; i += LANES) {
            lanes sum = *(lanes *)(column + i);
            for (const double *done = matrix; done < end; done += stride) {
                sum -= done[j] * *(const lanes *)(done + i);
            }
            *(lanes *)(column + i) = sum;
        }
        if (j < f->pivots) {
            const double scale = 1 / sqrt(column[j]);
            for (i = j / LANES * LANES; i < stride; i += LANES) {
                *(lanes *)(column + i) *= scale;
            }
        }
    }
}

static void add_complement(const front *half, const double *complement, size_t stride,
                           double *matrix) {
    for (size_t j = half->pivots; j < half->size; j++) {
        const size_t b = half->in_parent[j];
        for (size_t i = j; i < half->size; i++) {
            const size_t a = half->in_parent[i];
            matrix[a > b ? b * stride + a : a * stride + b] += complement[j * half->stride + i];
        }
    }
}

static void condense(const front *f, double *const *matrices) {
    double *matrix = matrices[0];
    memset(matrix, 0, f->size * f->stride * sizeof *matrix);
    for (size_t i = 0; i < f->entry_count; i++) {
        matrix[f->entries[i].place] = *f->entries[i].value;
    }
    for (size_t i = 0; i < COUNT_OF(f->halves) && f->halves[i]; i++) {
        condense(f->halves[i], matrices + 1);
        add_complement(f->halves[i], matrices[1], f->stride, matrix);
    }
    eliminate(f, matrix);
}

double dissection_response(const dissection *plan) {
    const front *root = plan->root;
    condense(root, plan->matrices);
    return -plan->matrices[0][root->pivots * root->stride + root->pivots + 1];
}
