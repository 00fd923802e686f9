#include "probability/family/table.h"

#include "core/error.h"
#include "core/memory.h"
#include "probability/normal.h"
#include "probability/search.h"

/* No looser, since what is missing from the sum may be the rare value that matters. */
static const double SUM_TOLERANCE = 1e-6;

static tr_status check_table(const tr_points *table) {
    const double *x = table->values;
    const double *cumulative = table->probabilities;
    const size_t last = table->count - 1;
    for (size_t i = 0; i < last; i++) {
        if (x[i] >= x[i + 1]) {
            return TR_FAIL(TR_INVALID, "the values of a table must rise, but %g follows %g",
                           x[i + 1], x[i]);
        }
        if (cumulative[i] > cumulative[i + 1]) {
            return TR_FAIL(TR_INVALID, "cumulative probabilities cannot fall, but %g follows %g",
                           cumulative[i + 1], cumulative[i]);
        }
    }
    if (cumulative[0] != 0 || cumulative[last] != 1) {
        return TR_FAIL(TR_INVALID,
                       "cumulative must run from 0 to 1, not from %.15g to %.15g: the table has to "
                       "say where the tails end",
                       cumulative[0], cumulative[last]);
    }
    return tr_check_bounds(x[0], x[last]);
}

static tr_status sort_discrete(tr_points *points) {
    double *pairs = TR_NEW_BLOCK(points->count, 2);
    if (!pairs) {
        return TR_FAIL_MEMORY();
    }
    for (size_t i = 0; i < points->count; i++) {
        pairs[2 * i] = points->values[i];
        pairs[2 * i + 1] = points->probabilities[i];
    }
    qsort(pairs, points->count, 2 * sizeof *pairs, tr_compare_numbers);
    for (size_t i = 0; i < points->count; i++) {
        points->values[i] = pairs[2 * i];
        points->probabilities[i] = pairs[2 * i + 1];
    }
    free(pairs);
    return TR_OK;
}

static tr_status check_discrete(const tr_points *points) {
    double sum = 0;
    for (size_t i = 0; i < points->count; i++) {
        if (i > 0 && points->values[i] == points->values[i - 1]) {
            return TR_FAIL(TR_INVALID,
                           "the value %g is listed twice; list it once, with its probability",
                           points->values[i]);
        }
        sum += points->probabilities[i];
    }
    if (fabs(sum - 1) > SUM_TOLERANCE) {
        return TR_FAIL(TR_INVALID, "the probabilities must add up to 1, not %.10g", sum);
    }
    return TR_OK;
}

static tr_status check_arguments(tr_distribution_family family, size_t count, const double *values,
                                 const double *probabilities) {
    if (family != TR_DISTRIBUTION_DISCRETE && family != TR_DISTRIBUTION_TABLE) {
        return TR_FAIL(TR_INVALID, "only a discrete distribution and a table take points");
    }
    if (count < 2) {
        return TR_FAIL(TR_INVALID, "a %s distribution needs at least 2 values, not %zu",
                       tr_distribution_family_name(family), count);
    }
    if (family == TR_DISTRIBUTION_TABLE && !probabilities) {
        return TR_FAIL(TR_INVALID, "a table needs its cumulative probabilities");
    }
    tr_status status = TR_OK;
    for (size_t i = 0; status == TR_OK && i < count; i++) {
        if (probabilities && !(probabilities[i] >= 0 && probabilities[i] <= 1)) {
            return TR_FAIL(TR_INVALID, "a probability must be from 0 to 1, not %g",
                           probabilities[i]);
        }
        status = tr_check_number("each value", values[i], false);
    }
    return status;
}

tr_status tr_points_create(tr_distribution_family family, size_t count, const double *values,
                           const double *probabilities, tr_points *points) {
    tr_status status = check_arguments(family, count, values, probabilities);
    if (status != TR_OK) {
        return status;
    }
    double *block = TR_NEW_BLOCK(2, count);
    if (!block) {
        return TR_FAIL_MEMORY();
    }
    tr_points made = {count, block, block + count};
    for (size_t i = 0; i < count; i++) {
        made.values[i] = values[i];
        made.probabilities[i] = probabilities ? probabilities[i] : 1 / (double)count;
    }
    status = family == TR_DISTRIBUTION_TABLE ? check_table(&made) : sort_discrete(&made);
    if (status == TR_OK && family == TR_DISTRIBUTION_DISCRETE) {
        status = check_discrete(&made);
    }
    if (status == TR_OK) {
        *points = made;
    } else {
        free(block);
    }
    return status;
}

static size_t count_probabilities_below(const tr_points *table, double probability) {
    return tr_count_below(table->probabilities, sizeof(double), table->count, probability);
}

/* A table may begin and end with stretches that have no probability. */
static size_t first_point(const tr_points *table) {
    return count_probabilities_below(table, nextafter(0, 1)) - 1;
}

tr_range tr_table_support(const tr_points *table) {
    return (tr_range){table->values[first_point(table)],
                      table->values[count_probabilities_below(table, 1)]};
}

/* Measured from the end of the stretch that is nearer to the tail, which keeps both tails exact. */
double tr_table_physical(const tr_points *table, double u) {
    const double *x = table->values;
    const double *cumulative = table->probabilities;
    const double tail = tr_normal_cdf(-fabs(u));
    size_t end = count_probabilities_below(table, u < 0 ? tail : 1 - tail);
    if (end == 0) {
        return isnan(u) ? u : x[first_point(table)];
    }
    /* 1 - tail was rounded, perhaps down into an earlier stretch. */
    while (u >= 0 && 1 - cumulative[end] > tail) {
        end++;
    }
    const double slope = (x[end] - x[end - 1]) / (cumulative[end] - cumulative[end - 1]);
    return u < 0 ? fmin(x[end - 1] + slope * (tail - cumulative[end - 1]), x[end])
                 : fmax(x[end] - slope * (tail - (1 - cumulative[end])), x[end - 1]);
}

/* The point that ends the stretch of x, and the density there. */
static size_t find_stretch(const tr_points *table, double x, double *density) {
    const size_t below = tr_count_below(table->values, sizeof(double), table->count - 1, x);
    const size_t first = first_point(table);
    const size_t end = below > first ? below : first + 1;
    *density = (table->probabilities[end] - table->probabilities[end - 1]) /
               (table->values[end] - table->values[end - 1]);
    return end;
}

double tr_table_standard(const tr_points *table, double x) {
    double density = 0;
    const size_t end = find_stretch(table, x, &density);
    const double below = table->probabilities[end - 1] + density * (x - table->values[end - 1]);
    const double above = (1 - table->probabilities[end]) + density * (table->values[end] - x);
    return below <= above ? tr_normal_quantile(below) : -tr_normal_quantile(above);
}

double tr_table_log_pdf(const tr_points *table, double x) {
    double density = 0;
    find_stretch(table, x, &density);
    return log(density);
}

tr_family_moments tr_table_moments(const tr_points *table) {
    const double *x = table->values;
    const double *cumulative = table->probabilities;
    double mean = 0;
    double variance = 0;
    for (size_t i = 1; i < table->count; i++) {
        mean += (cumulative[i] - cumulative[i - 1]) * (x[i] + x[i - 1]) / 2;
    }
    for (size_t i = 1; i < table->count; i++) {
        const double a = x[i - 1] - mean;
        const double b = x[i] - mean;
        variance += (cumulative[i] - cumulative[i - 1]) * (a * a + a * b + b * b) / 3;
    }
    return (tr_family_moments){mean, sqrt(variance)};
}
