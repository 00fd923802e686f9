/* Konakli and Sudret (2016), section 3.2. One partition into folds makes the choice a matter of
 * luck where two models are close, so the error is averaged over as many as are cheap. */
#include "surrogate/lra_selection.h"

#include "core/error.h"
#include "core/memory.h"
#include "core/parallel.h"
#include "surrogate/greedy.h"

#include <stdatomic.h>

enum {
    FOLDS = 3,
    MAX_PARTITIONS = 64,
    MAX_SPLITS = FOLDS * MAX_PARTITIONS,
    MAX_TASKS = TR_MAX_DEGREE * MAX_SPLITS,
    /* The inputs times the points of all partitions together. Their search takes under a second. */
    PARTITION_BUDGET = 500000,
    SOLVE_COST = 100 /* what solving one step's equations costs, in points */
};

/* One degree's search for its rank. */
typedef struct {
    tr_degree_search ranks;
    tr_greedy fits[MAX_SPLITS];
} candidate;

/* A task takes the first slot that is free, so memory follows the tasks at work, not the cores. */
typedef struct {
    atomic_bool taken;
    double *rows;
} scratch_slot;

typedef struct {
    const tr_regression *regression;
    const tr_lra_options *options;
    size_t max_rank;
    size_t split_count; /* FOLDS for each partition */
    tr_split splits[MAX_SPLITS];
    size_t *places;    /* split_count x points */
    double *residuals; /* points */
    tr_degree_search degrees;
    candidate candidates[TR_MAX_ORDERS]; /* by degree */
    tr_greedy *growing[MAX_TASKS];       /* the tasks of one round */
    scratch_slot scratch[MAX_TASKS];
} selection;

static size_t count_partitions(const tr_training_set *data, const tr_lra_options *options) {
    const bool fixed = options->min_rank == options->max_rank &&
                       options->min_degree == options->max_degree && !options->choose_transform;
    const size_t affordable = PARTITION_BUDGET / data->dimension / (data->count + SOLVE_COST);
    if (fixed || affordable == 0) {
        return 1;
    }
    return affordable < MAX_PARTITIONS ? affordable : MAX_PARTITIONS;
}

/* Deals each point to a fold with a chance in proportion to the room left there. */
static void draw_partition(selection *search, size_t partition) {
    const size_t count = search->regression->data->count;
    tr_split *splits = search->splits + FOLDS * partition;
    size_t room[FOLDS];
    for (size_t f = 0; f < FOLDS; f++) {
        room[f] = (count + f) / FOLDS;
        const size_t training_length = tr_row_length(count - room[f]);
        splits[f] = (tr_split){.training_length = training_length,
                               .length = training_length + tr_row_length(room[f]),
                               .places = search->places + (FOLDS * partition + f) * count};
    }
    double *chances = search->residuals;
    tr_random_uniform(tr_stream_branch(search->options->stream, partition), 1, 0, count, chances);
    for (size_t k = 0; k < count; k++) {
        size_t ticket = (size_t)(chances[k] * (double)(count - k)) % (count - k);
        size_t fold = 0;
        for (; fold + 1 < FOLDS && ticket >= room[fold]; fold++) {
            ticket -= room[fold];
        }
        room[fold]--;
        for (size_t f = 0; f < FOLDS; f++) {
            tr_split *split = &splits[f];
            split->places[k] =
                f == fold ? split->training_length + split->held_out++ : split->training++;
        }
    }
}

static double cross_validation_error(const selection *search, const tr_greedy *fits) {
    double sum = 0;
    for (size_t s = 0; s < search->split_count; s++) {
        const tr_split *split = &search->splits[s];
        for (size_t k = 0; k < search->regression->data->count; k++) {
            if (split->places[k] >= split->training_length) {
                search->residuals[k] = fits[s].residuals[split->places[k]];
            }
        }
        if (s % FOLDS == FOLDS - 1) {
            sum += tr_regression_error(search->regression, search->residuals);
        }
    }
    return sum * FOLDS / (double)search->split_count;
}

static tr_status start_candidate(selection *search, size_t degree) {
    candidate *started = &search->candidates[degree];
    started->ranks = tr_degree_search_start(search->options->min_rank, search->max_rank);
    tr_status status = TR_OK;
    for (size_t s = 0; s < search->split_count && status == TR_OK; s++) {
        const tr_als_problem problem = {search->regression, search->options, &search->splits[s],
                                        degree};
        status = tr_greedy_init(&started->fits[s], problem, search->max_rank);
    }
    return status;
}

static tr_status grow_task(void *context, size_t index, size_t worker) {
    (void)worker;
    selection *search = context;
    scratch_slot *slot = search->scratch;
    while (atomic_exchange(&slot->taken, true)) {
        slot++;
    }
    if (slot->rows == NULL) {
        slot->rows = tr_als_allocate_scratch(search->regression);
    }
    if (slot->rows == NULL) {
        return TR_FAIL_MEMORY();
    }
    tr_greedy_grow(search->growing[index], slot->rows);
    slot->taken = false;
    return TR_OK;
}

/* Adds a term to each fold of each degree, from `first` up to `end`, that still climbs. */
static tr_status grow_candidates(selection *search, size_t first, size_t end, size_t *tasks) {
    *tasks = 0;
    for (size_t degree = end; degree-- > first;) { /* the slowest tasks start first */
        candidate *grown = &search->candidates[degree];
        for (size_t s = 0; s < search->split_count && tr_degree_search_ahead(&grown->ranks) > 0;
             s++) {
            search->growing[(*tasks)++] = &grown->fits[s];
        }
    }
    const tr_status status = tr_parallel_for(*tasks, grow_task, search);
    if (status != TR_OK) {
        return status;
    }
    for (size_t degree = first; degree < end; degree++) {
        candidate *grown = &search->candidates[degree];
        if (grown->fits[0].rank == grown->ranks.next) {
            tr_degree_search_record(&grown->ranks, cross_validation_error(search, grown->fits));
        }
    }
    const tr_lra_options *options = search->options;
    return tr_progress_report(options->progress, (double)(first - options->min_degree),
                              (double)(end - options->min_degree));
}

/* Tries together all the degrees that the search is sure to need. */
static tr_status try_next_degrees(selection *search) {
    const size_t first = search->degrees.next;
    const size_t end = first + tr_degree_search_ahead(&search->degrees);
    tr_status status = TR_OK;
    for (size_t degree = first; degree < end && status == TR_OK; degree++) {
        status = start_candidate(search, degree);
    }
    for (size_t tasks = 1; tasks > 0 && status == TR_OK;) {
        status = grow_candidates(search, first, end, &tasks);
    }
    for (size_t degree = first; degree < end; degree++) {
        tr_degree_search_record(&search->degrees, search->candidates[degree].ranks.error);
        for (size_t s = 0; s < search->split_count; s++) {
            tr_greedy_clear(&search->candidates[degree].fits[s]);
        }
    }
    return status;
}

/* More unknowns than points are no use in either kind of step. */
static size_t limit_to_points(size_t least, size_t most, size_t supported) {
    return supported < least ? least : supported < most ? supported : most;
}

static tr_status climb_degrees(selection *search, tr_lra_choice *choice) {
    const tr_lra_options *options = search->options;
    for (size_t partition = 0; partition < search->split_count / FOLDS; partition++) {
        draw_partition(search, partition);
    }
    const size_t points = search->splits[FOLDS - 1].training; /* the fewest */
    search->max_rank = limit_to_points(options->min_rank, options->max_rank, points);
    search->degrees = tr_degree_search_start(
        options->min_degree, limit_to_points(options->min_degree, options->max_degree, points - 1));
    tr_status status = TR_OK;
    while (status == TR_OK && tr_degree_search_ahead(&search->degrees) > 0) {
        status = try_next_degrees(search);
    }
    const tr_degree_search *ranks = &search->candidates[search->degrees.best].ranks;
    *choice = (tr_lra_choice){ranks->best, search->degrees.best, ranks->error};
    return status;
}

tr_status tr_lra_select(const tr_regression *regression, const tr_lra_options *options,
                        tr_lra_choice *choice) {
    selection *search = TR_NEW(selection, 1);
    if (search == NULL) {
        return TR_FAIL_MEMORY();
    }
    const size_t count = regression->data->count;
    search->regression = regression;
    search->options = options;
    search->split_count = FOLDS * count_partitions(regression->data, options);
    search->places = tr_allocate(search->split_count, count, sizeof(size_t));
    search->residuals = TR_NEW(double, count);
    const tr_status status = search->places == NULL || search->residuals == NULL
                                 ? (tr_status)TR_FAIL_MEMORY()
                                 : climb_degrees(search, choice);
    for (size_t s = 0; s < MAX_TASKS; s++) {
        free(search->scratch[s].rows);
    }
    free(search->places);
    free(search->residuals);
    free(search);
    return status;
}
