/* Bins spaced like floating-point numbers, each under 0.4% as wide as its distance from an anchor,
 * so that no range must be known and an outlier costs nothing. One grid of bins is anchored at
 * the median of the first values, and resolves a narrow sample far from zero. A second is anchored
 * at zero, and resolves a skewed sample's approach to it. Their overlaps are the cells. */
#include "statistics/histogram.h"

#include "core/error.h"
#include "core/memory.h"
#include "sampling/sampler.h"
#include "statistics/moments.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    EARLY_VALUES = 1024, /* kept as they are, until they place the grids */
    BIN_BITS = 8,        /* 256 bins to each doubling of the distance */
    DOUBLINGS = 80,      /* centred on the typical distance; the end bins take what lies beyond */
    SIDE_BINS = DOUBLINGS << BIN_BITS,
    GRID_BINS = 2 * SIDE_BINS,
    GRIDS = 2
};

typedef struct {
    uint64_t count;
    double low, high;
} bin;

typedef struct {
    double anchor;
    int64_t nearest_step;
    bin bins[GRID_BINS];
} grid;

struct tr_histogram {
    uint64_t count;
    double mean, spread;
    bin early[EARLY_VALUES]; /* one value each, rising */
    grid grids[GRIDS];
};

tr_status tr_histogram_create(tr_histogram **histogram) {
    *histogram = TR_NEW(tr_histogram, 1);
    return *histogram ? TR_OK : TR_FAIL_MEMORY();
}

void tr_histogram_free(tr_histogram *histogram) {
    free(histogram);
}

/* The exponent and leading bits of a distance, which rise with it. */
static int64_t step_of(double distance) {
    int64_t bits = 0;
    memcpy(&bits, &distance, sizeof bits);
    return (bits & INT64_MAX) >> (DBL_MANT_DIG - 1 - BIN_BITS);
}

static inline void grid_add(grid *self, double value) {
    const double offset = value - self->anchor;
    int64_t step = step_of(offset) - self->nearest_step;
    step = step < 0 ? 0 : step;
    step = step < SIDE_BINS ? step : SIDE_BINS - 1;
    /* Mirrors the step to -1 - step below the anchor, without a branch that would be a coin toss.
     */
    bin *target = &self->bins[SIDE_BINS + (step ^ -(int64_t)(offset < 0))];
    target->count++;
    target->low = target->low < value ? target->low : value;
    target->high = target->high > value ? target->high : value;
}

static void place_grid(grid *self, double anchor, const bin *early) {
    const double typical = fmax(fabs(early[EARLY_VALUES / 4].low - anchor),
                                fabs(early[3 * EARLY_VALUES / 4].low - anchor));
    const double fallback = anchor != 0 ? anchor : 1;
    self->anchor = anchor;
    self->nearest_step = step_of(typical > 0 ? typical : fallback) - SIDE_BINS / 2;
    for (size_t i = 0; i < GRID_BINS; i++) {
        self->bins[i] = (bin){0, HUGE_VAL, -HUGE_VAL};
    }
    for (size_t k = 0; k < EARLY_VALUES; k++) {
        grid_add(self, early[k].low);
    }
}

static void add_early(tr_histogram *histogram, size_t held, double value) {
    bin *early = histogram->early;
    size_t place = held;
    for (; place > 0 && early[place - 1].low > value; place--) {
        early[place] = early[place - 1];
    }
    early[place] = (bin){1, value, value};
    if (held + 1 == EARLY_VALUES) {
        place_grid(&histogram->grids[0], early[EARLY_VALUES / 2].low, early);
        place_grid(&histogram->grids[1], 0, early);
    }
}

void tr_histogram_add(tr_histogram *histogram, size_t count, const double *y) {
    uint64_t held = histogram->count;
    double mean = histogram->mean;
    double spread = histogram->spread;
    for (size_t k = 0; k < count; k++) {
        const double value = y[k];
        if (!isfinite(value)) {
            continue;
        }
        if (held < EARLY_VALUES) {
            add_early(histogram, (size_t)held, value);
        } else {
            grid_add(&histogram->grids[0], value);
            grid_add(&histogram->grids[1], value);
        }
        tr_moments_add(value, ++held, &mean, &spread);
    }
    histogram->count = held;
    histogram->mean = mean;
    histogram->spread = spread;
}

/* A round's values are gathered, then added in order, so that the threads leave no trace. */
typedef struct {
    tr_histogram *histogram;
    double *values;
} gathering;

static void gather_block(void *context, const tr_sampled_block *block) {
    const gathering *self = context;
    memcpy(self->values + block->offset, block->y, block->count * sizeof *block->y);
}

static void add_round(void *context, size_t count) {
    const gathering *self = context;
    tr_histogram_add(self->histogram, count, self->values);
}

tr_status tr_histogram_sample(tr_histogram *histogram, const tr_model *model, tr_stream stream,
                              uint64_t samples, tr_progress progress) {
    const size_t round = tr_sampler_round(model);
    gathering self = {histogram, TR_NEW(double, samples < round ? (size_t)samples : round)};
    if (!self.values) {
        return TR_FAIL_MEMORY();
    }
    const tr_status status = tr_sampler_run(model, stream, samples, progress,
                                            (tr_sample_visitor){gather_block, add_round, &self});
    free(self.values);
    return status;
}

uint64_t tr_histogram_count(const tr_histogram *histogram) {
    return histogram->count;
}

void tr_histogram_moments(const tr_histogram *histogram, double *mean, double *std) {
    const double count = (double)histogram->count;
    *mean = count > 0 ? histogram->mean : (double)NAN;
    *std = count > 1 ? sqrt(histogram->spread / (count - 1)) : (double)NAN;
}

/* A place in each grid, and the number of values in the bins before it. */
typedef struct {
    const bin *bins[GRIDS];
    uint64_t before[GRIDS];
} cursor;

static cursor start_cursor(const tr_histogram *histogram) {
    if (histogram->count < EARLY_VALUES) {
        return (cursor){.bins = {histogram->early, histogram->early}};
    }
    return (cursor){.bins = {histogram->grids[0].bins, histogram->grids[1].bins}};
}

/* The cell that holds a rank, which is below the count and not below the cursor's last. */
static tr_cell seek_cell(cursor *at, uint64_t rank) {
    tr_cell cell = {0, UINT64_MAX, -HUGE_VAL, HUGE_VAL};
    for (size_t i = 0; i < GRIDS; i++) {
        for (; at->before[i] + at->bins[i]->count <= rank; at->bins[i]++) {
            at->before[i] += at->bins[i]->count;
        }
        const uint64_t last = at->before[i] + at->bins[i]->count - 1;
        cell.first = at->before[i] > cell.first ? at->before[i] : cell.first;
        cell.last = last < cell.last ? last : cell.last;
        cell.low = fmax(cell.low, at->bins[i]->low);
        cell.high = fmin(cell.high, at->bins[i]->high);
    }
    return cell;
}

size_t tr_histogram_cells(const tr_histogram *histogram, tr_cell *cells) {
    cursor at = start_cursor(histogram);
    size_t count = 0;
    for (uint64_t rank = 0; rank < histogram->count; count++) {
        const tr_cell cell = seek_cell(&at, rank);
        if (cells) {
            cells[count] = cell;
        }
        rank = cell.last + 1;
    }
    return count;
}

static double seek_value(cursor *at, uint64_t rank) {
    const tr_cell cell = seek_cell(at, rank);
    return tr_cell_value(&cell, rank);
}

/* Hyndman and Fan (1996), definition 7. */
double tr_histogram_quantile(const tr_histogram *histogram, double probability) {
    if (histogram->count == 0 || !(probability >= 0 && probability <= 1)) {
        return (double)NAN;
    }
    const double position = probability * (double)(histogram->count - 1);
    const uint64_t rank = (uint64_t)position;
    const double part = position - (double)rank;
    cursor at = start_cursor(histogram);
    const double below = seek_value(&at, rank);
    return part > 0 ? below + part * (seek_value(&at, rank + 1) - below) : below;
}
