/* Batch models pass tens of millions of numbers, and printf and strtod would take most of the time.
 * Both directions rest on one table of the leading 128 bits of the powers of ten. */
#include "base/number.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

__extension__ typedef unsigned __int128 uint128;

enum {
    LOWEST_POWER = -330,
    HIGHEST_POWER = 324,
    LAST_EXACT_POWER = 55, /* 5^55 fits in 128 bits */
    LIMBS = 22,            /* leaves 128 bits after the division by 10^330 */
    FRACTION_BITS = 52,
    EXPONENT_BIAS = 1023,
    MOST_DIGITS = 19, /* that fit in 64 bits */
    FORTRAN_EXPONENT_DIGITS = 3,
    HUGE_EXPONENT = 100000000,
    LOWEST_PLAIN_EXPONENT = -4,
    HIGHEST_PLAIN_EXPONENT = 15,
    LONGEST_NUMBER = 32
};

static const uint64_t HIDDEN_BIT = UINT64_C(1) << FRACTION_BITS;

typedef struct {
    uint64_t digits;
    int exponent;
} decimal;

/* Rounded down. */
static uint128 powers_of_ten[HIGHEST_POWER - LOWEST_POWER + 1];

static uint128 leading_bits(const uint64_t *limbs) {
    size_t top = LIMBS - 1;
    while (limbs[top] == 0) {
        top--;
    }
    const int shift = __builtin_clzll(limbs[top]);
    const uint128 upper = (uint128)limbs[top] << 64 | limbs[top - 1];
    return upper << shift | (uint128)limbs[top - 2] << shift >> 64;
}

__attribute__((constructor)) static void tabulate_powers(void) {
    uint64_t rising[LIMBS] = {[2] = 1};
    for (int power = 0; power <= HIGHEST_POWER; power++) {
        powers_of_ten[power - LOWEST_POWER] = leading_bits(rising);
        uint128 carry = 0;
        for (size_t i = 0; i < LIMBS; i++) {
            carry = (uint128)rising[i] * 10 + (carry >> 64);
            rising[i] = (uint64_t)carry;
        }
    }
    uint64_t falling[LIMBS] = {[LIMBS - 1] = 1};
    for (int power = -1; power >= LOWEST_POWER; power--) {
        uint128 rest = 0;
        for (size_t i = LIMBS; i-- > 0;) {
            rest = (rest % 10) << 64 | falling[i];
            falling[i] = (uint64_t)(rest / 10);
        }
        powers_of_ten[power - LOWEST_POWER] = leading_bits(falling);
    }
}

/* The constants are log2(10), log10(2) and log10(4/3) in fixed point. */
static int floor_log2_of_power(int power) {
    return (power * 1741647) >> 19;
}

static int floor_log10_of_gap(int binary_exponent, bool three_quarters) {
    return (binary_exponent * 1262611 - (three_quarters ? 524031 : 0)) >> 22;
}

/* The upper 128 bits of the product. */
static uint128 multiply(uint128 power, uint64_t factor) {
    return (power >> 64) * factor + ((uint128)(uint64_t)power * factor >> 64);
}

static uint64_t multiply_to_odd(uint128 power, uint64_t factor) {
    const uint128 product = multiply(power, factor);
    return (uint64_t)(product >> 64) | ((uint64_t)product > 1);
}

/* Giulietti (2020), "The Schubfach way to render doubles". The value is positive. */
static decimal shortest_decimal(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    const int biased = (int)(bits >> FRACTION_BITS);
    const uint64_t significand = (bits & (HIDDEN_BIT - 1)) | (biased ? HIDDEN_BIT : 0);
    const int binary = MAX(biased, 1) - EXPONENT_BIAS - FRACTION_BITS;
    const bool closer_below = significand == HIDDEN_BIT && biased > 1;
    const int exponent = floor_log10_of_gap(binary, closer_below);
    const int shift = binary + floor_log2_of_power(-exponent) + 1;
    const uint128 power =
        powers_of_ten[-exponent - LOWEST_POWER] + (exponent > 0 || -exponent > LAST_EXACT_POWER);

    /* The value and the ends of its rounding interval, in quarters of the last digit. */
    const uint64_t odd = significand & 1;
    const uint64_t middle = multiply_to_odd(power, 4 * significand << shift);
    const uint64_t low =
        multiply_to_odd(power, (4 * significand - 2 + closer_below) << shift) + odd;
    const uint64_t high = multiply_to_odd(power, (4 * significand + 2) << shift) - odd;

    const uint64_t digits = middle / 4;
    const uint64_t fewer = digits / 10;
    const bool fewer_above = 40 * (fewer + 1) <= high;
    if (fewer > 0 && (low <= 40 * fewer) != fewer_above) {
        return (decimal){fewer + fewer_above, exponent + 1};
    }
    const bool above = 4 * (digits + 1) <= high;
    if ((low <= 4 * digits) != above) {
        return (decimal){digits + above, exponent};
    }
    return (decimal){digits + (middle + (digits & 1) > 4 * digits + 2), exponent};
}

/* Writes the digits so that they stop at `end`, and gives their start. */
static char *write_digits(char *end, uint64_t digits) {
    for (; digits >= 100; digits /= 100) {
        const unsigned pair = (unsigned)(digits % 100);
        *--end = (char)('0' + pair % 10);
        *--end = (char)('0' + pair / 10);
    }
    do {
        *--end = (char)('0' + digits % 10);
    } while (digits /= 10);
    return end;
}

static char *write_zeros(char *at, int count) {
    for (; count > 0; count--) {
        *at++ = '0';
    }
    return at;
}

/* Writes `count` digits with a point after the first `whole` of them. */
static char *write_with_point(char *at, const char *digits, int count, int whole) {
    if (whole <= 0) {
        *at++ = '0';
        *at++ = '.';
        return mempcpy(write_zeros(at, -whole), digits, (size_t)count);
    }
    if (whole >= count) {
        return write_zeros(mempcpy(at, digits, (size_t)count), whole - count);
    }
    at = mempcpy(at, digits, (size_t)whole);
    *at++ = '.';
    return mempcpy(at, digits + whole, (size_t)(count - whole));
}

static char *write_exponent(char *at, int exponent) {
    *at++ = 'e';
    *at++ = exponent < 0 ? '-' : '+';
    *at = '0';
    at += ABS(exponent) < 100 ? 2 : 3;
    write_digits(at, (uint64_t)ABS(exponent));
    return at;
}

void number_append(GString *text, double value) {
    decimal number = value == 0 ? (decimal){0, 0} : shortest_decimal(fabs(value));
    while (number.digits > 0 && number.digits % 10 == 0) {
        number.digits /= 10;
        number.exponent++;
    }
    char scratch[LONGEST_NUMBER];
    const char *digits = write_digits(scratch + sizeof scratch, number.digits);
    const int count = (int)(scratch + sizeof scratch - digits);
    const int leading = number.exponent + count - 1;

    char written[LONGEST_NUMBER] = "-";
    char *at = written + (signbit(value) != 0);
    if (leading >= LOWEST_PLAIN_EXPONENT && leading <= HIGHEST_PLAIN_EXPONENT) {
        at = write_with_point(at, digits, count, leading + 1);
    } else {
        at = write_exponent(write_with_point(at, digits, count, 1), leading);
    }
    g_string_append_len(text, written, at - written);
}

/* After Lemire (2021), "Number parsing at a gigabyte per second". False near a tie and outside the
 * normal range, which are left to the C library. */
static bool convert_quickly(uint64_t digits, long exponent, double *value) {
    if (digits == 0 || exponent < LOWEST_POWER || exponent > HIGHEST_POWER) {
        return false;
    }
    const int shift = __builtin_clzll(digits);
    const uint128 product = multiply(powers_of_ten[exponent - LOWEST_POWER], digits << shift);
    const int carry = (int)(product >> 127);
    const int dropped = 126 + carry - FRACTION_BITS;
    const uint128 half = (uint128)1 << (dropped - 1);
    const uint128 rest = product & (2 * half - 1);
    const int biased = floor_log2_of_power((int)exponent) + 63 - shift + carry + EXPONENT_BIAS;
    /* The product is low by less than two. */
    if ((rest <= half && rest + 2 >= half) || biased < 1 || biased >= 2 * EXPONENT_BIAS) {
        return false;
    }
    const uint64_t fraction = (uint64_t)(product >> dropped) + (rest > half) - HIDDEN_BIT;
    const uint64_t bits = ((uint64_t)biased << FRACTION_BITS) + fraction;
    memcpy(value, &bits, sizeof bits);
    return true;
}

static double convert_slowly(const char *mantissa, const char *end, long exponent) {
    g_autoptr(GString) text = g_string_new_len(mantissa, end - mantissa);
    g_string_append_printf(text, "e%ld", exponent);
    return g_ascii_strtod(text->str, NULL);
}

static bool is_digit(char letter) {
    return letter >= '0' && letter <= '9';
}

static const char *read_digits(const char *at, const char *end, uint64_t *digits) {
    uint64_t sum = *digits;
    for (; at < end && is_digit(*at); at++) {
        sum = 10 * sum + (uint64_t)(*at - '0');
    }
    *digits = sum;
    return at;
}

/* Fortran drops the letter only from an exponent of three digits, and always prints a point. */
static bool read_exponent(const char *at, const char *end, bool after_point, long *exponent) {
    const char letter = g_ascii_tolower(*at);
    const bool lettered = letter == 'e' || letter == 'd' || letter == 'q';
    at += lettered;
    const bool has_sign = at < end && (*at == '-' || *at == '+');
    const bool negative = has_sign && *at == '-';
    at += has_sign;
    if (lettered ? at == end : !(has_sign && after_point && end - at == FORTRAN_EXPONENT_DIGITS)) {
        return false;
    }
    long size = 0;
    for (; at < end && is_digit(*at); at++) {
        size = MIN(10 * size + (*at - '0'), HUGE_EXPONENT);
    }
    *exponent = negative ? -size : size;
    return at == end;
}

static long significant_digits(const char *at, const char *end, long count) {
    for (; at < end && (*at == '0' || *at == '.'); at++) {
        count -= *at == '0';
    }
    return count;
}

bool number_parse(const char *text, size_t length, double *value) {
    if (length == 0) {
        return false;
    }
    const char *const end = text + length;
    const char *const mantissa = text + (*text == '-' || *text == '+');
    uint64_t digits = 0;
    const char *const point = read_digits(mantissa, end, &digits);
    const bool has_point = point < end && *point == '.';
    const char *const rest = has_point ? read_digits(point + 1, end, &digits) : point;
    const long count = rest - mantissa - has_point;
    long exponent = 0;
    if (count == 0 || (rest < end && !read_exponent(rest, end, has_point, &exponent))) {
        return false;
    }
    double size;
    if (significant_digits(mantissa, rest, count) > MOST_DIGITS ||
        !convert_quickly(digits, exponent - (rest - point - has_point), &size)) {
        size = convert_slowly(mantissa, rest, exponent);
    }
    if (!isfinite(size)) {
        return false;
    }
    *value = *text == '-' ? -size : size;
    return true;
}
