#include "gp/coordinates.h"

#include "core/scratch.h"

#include <math.h>
#include <string.h>
#include <tailrank/distribution.h>

enum {
    SAMPLE = 512, /* points from which centres and scales are taken */
    ARRAYS = 3    /* centres, scales and knees */
};

/* Keeps the powers of a heavy-tailed variable finite. */
static const double FARTHEST = 1e4;
/* The knee is this fraction of the value three deviations below the mean logarithm. */
static const double KNEE_FRACTION = 0.3;
static const double SAME_COORDINATE = 1e-6;

static void take_logarithms(double knee, size_t count, double *x) {
    for (size_t k = 0; k < count; k++) {
        x[k] = x[k] >= knee ? log(x[k]) : log(knee) + x[k] / knee - 1;
    }
}

void tr_coordinates_map(const tr_coordinates *coordinates, size_t count, const double *u,
                        double *v) {
    if (coordinates->space == TR_GP_STANDARD) {
        memcpy(v, u, coordinates->inputs * count * sizeof *v);
    } else {
        tr_joint_to_physical(coordinates->joint, coordinates->inputs, count, u, v);
    }
    for (size_t i = 0; i < coordinates->inputs; i++) {
        double *row = v + i * count;
        const double centre = coordinates->centres[i];
        const double factor = 1 / coordinates->scales[i];
        if (coordinates->knees[i] > 0) {
            take_logarithms(coordinates->knees[i], count, row);
        }
        for (size_t k = 0; k < count; k++) {
            const double value = (row[k] - centre) * factor;
            const double capped = value > FARTHEST ? FARTHEST : value;
            row[k] = capped < -FARTHEST ? -FARTHEST : capped;
        }
    }
}

static void measure(const double *values, double *centre, double *scale) {
    double mean = 0;
    double deviation = 0;
    for (size_t k = 0; k < SAMPLE; k++) {
        mean += values[k] / SAMPLE;
    }
    for (size_t k = 0; k < SAMPLE; k++) {
        deviation = hypot(deviation, values[k] - mean);
    }
    *centre = mean;
    *scale = deviation > 0 ? deviation / sqrt(SAMPLE) : 1;
}

/* Takes the logarithms of a variable that is always positive, and returns its knee; or 0. */
static double choose_knee(double *x) {
    double logarithms[SAMPLE];
    for (size_t k = 0; k < SAMPLE; k++) {
        if (!(x[k] > 0)) {
            return 0;
        }
        logarithms[k] = log(x[k]);
    }
    double centre = 0;
    double scale = 0;
    measure(logarithms, &centre, &scale);
    const double knee = KNEE_FRACTION * exp(centre - 3 * scale);
    take_logarithms(knee, SAMPLE, x);
    return knee;
}

/* Whether each variable of one sample is that of the other, shifted and scaled. */
static bool are_alike(size_t inputs, const double *a, const double *b) {
    for (size_t i = 0; i < inputs; i++, a += SAMPLE, b += SAMPLE) {
        double centres[2];
        double scales[2];
        measure(a, &centres[0], &scales[0]);
        measure(b, &centres[1], &scales[1]);
        for (size_t k = 0; k < SAMPLE; k++) {
            const double gap = (a[k] - centres[0]) / scales[0] - (b[k] - centres[1]) / scales[1];
            if (fabs(gap) > SAME_COORDINATE) {
                return false;
            }
        }
    }
    return true;
}

/* samples: for each space kept so far, inputs x SAMPLE; the first is u. */
static void add_space(tr_atlas *atlas, tr_gp_space space, size_t inputs, const tr_joint *joint,
                      double *samples) {
    double *sample = samples + atlas->count * inputs * SAMPLE;
    double *centres = atlas->storage + atlas->count * ARRAYS * inputs;
    double *scales = centres + inputs;
    double *knees = scales + inputs;
    if (space != TR_GP_STANDARD) {
        tr_joint_to_physical(joint, inputs, SAMPLE, samples, sample);
    }
    for (size_t i = 0; i < inputs; i++) {
        knees[i] = space == TR_GP_LOGARITHMIC ? choose_knee(sample + i * SAMPLE) : 0;
        scales[i] = 1;
        if (space != TR_GP_STANDARD) {
            measure(sample + i * SAMPLE, &centres[i], &scales[i]);
        }
        if (!isfinite(centres[i]) || !isfinite(scales[i])) {
            return;
        }
    }
    for (size_t other = 0; other < atlas->count; other++) {
        if (are_alike(inputs, sample, samples + other * inputs * SAMPLE)) {
            return;
        }
    }
    atlas->spaces[atlas->count++] = (tr_coordinates){inputs, space, joint, centres, scales, knees};
}

static size_t count_discrete(size_t inputs, const tr_joint *joint) {
    size_t count = 0;
    for (size_t i = 0; joint != NULL && i < inputs; i++) {
        count += tr_distribution_is_discrete(tr_joint_distribution(joint, i)) ? 1 : 0;
    }
    return count;
}

tr_status tr_atlas_create(size_t inputs, const tr_joint *joint, tr_atlas *atlas) {
    const size_t arrays = (size_t)TR_GP_SPACE_COUNT * ARRAYS;
    *atlas = (tr_atlas){.storage = TR_NEW_BLOCK(arrays + TR_ATLAS_PILOT, inputs)};
    double *samples = TR_NEW_BLOCK((size_t)TR_GP_SPACE_COUNT * SAMPLE, inputs);
    if (atlas->storage == NULL || samples == NULL) {
        free(samples);
        return TR_FAIL_MEMORY();
    }
    double *pilot = atlas->storage + arrays * inputs;
    tr_random_normal(tr_stream_from_seed(0), inputs, 0, TR_ATLAS_PILOT, pilot);
    atlas->pilot = pilot;
    tr_random_normal(tr_stream_from_seed(0), inputs, 0, SAMPLE, samples);
    add_space(atlas, TR_GP_STANDARD, inputs, joint, samples);
    if (joint != NULL) {
        add_space(atlas, TR_GP_PHYSICAL, inputs, joint, samples);
        add_space(atlas, TR_GP_LOGARITHMIC, inputs, joint, samples);
    }
    atlas->all_discrete = count_discrete(inputs, joint) == inputs;
    if (atlas->count > 1 && count_discrete(inputs, joint) > 0) {
        memmove(atlas->spaces, atlas->spaces + 1, --atlas->count * sizeof *atlas->spaces);
    }
    free(samples);
    return TR_OK;
}
