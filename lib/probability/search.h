/* Sorting numbers, and finding a place among them. */
#ifndef TR_PROBABILITY_SEARCH_H
#define TR_PROBABILITY_SEARCH_H

#include <stddef.h>
#include <string.h>

/* For qsort, on items that begin with a double. */
static inline int tr_compare_numbers(const void *left, const void *right) {
    const double a = *(const double *)left;
    const double b = *(const double *)right;
    return (a > b) - (a < b);
}

/* How many of `count` numbers, which lie `stride` bytes apart, are less than `value`. */
static inline size_t tr_count_below(const void *first, size_t stride, size_t count, double value) {
    size_t low = 0;
    while (count > 0) {
        const size_t half = count / 2;
        double middle = 0;
        memcpy(&middle, (const char *)first + (low + half) * stride, sizeof middle);
        low += middle < value ? count - half : 0;
        count = half;
    }
    return low;
}

#endif
