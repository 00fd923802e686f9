/* The points of the clouds at which an event is in doubt. */
#include "adaptive/survey.h"

#include <math.h>
#include <string.h>

/* Candidates come from a band this much wider than the error, and never thinner than this fraction
 * of the threshold's reach, so that some points of the clouds lie in it. */
static const double BAND_WIDENING = 1.3;
static const double THINNEST_BAND = 0.005;
/* Errors that the process takes for independent may have a common cause that it does not know. */
static const double LEAST_SHARING = 0.35;
static const double MOST_SHARING = 0.95;

/* What point k adds to the error of the probability, spread over the band. */
static double doubt_at(const tr_event_state *state, const tr_weighted_sample *cloud, size_t k) {
    double deviation = 0;
    const double excess = tr_event_state_excess(state, &cloud->forecast, k, &deviation);
    const double thinnest = THINNEST_BAND * state->reach;
    const double band = fmax(BAND_WIDENING * deviation, thinnest);
    const double margin = excess / band;
    /* A limit state that has no error still needs a run near its threshold. */
    const double error = fmax(deviation, THINNEST_BAND * thinnest) / band;
    const double doubt = cloud->weights[k] * error * exp(-margin * margin / 2);
    return isfinite(doubt) ? doubt : 0;
}

/* Fills `doubts` for the points of all the clouds, and returns their sum. Where nothing is in doubt
 * since the threshold seems out of reach, the most extreme points stand in, to put that to a test.
 */
static double list_doubts(const tr_survey *survey, const tr_event_state *state, double *doubts) {
    double total = 0;
    for (size_t c = 0, at = 0; c < TR_SURVEY_CLOUDS; c++) {
        for (size_t k = 0; k < survey->clouds[c].count; k++) {
            total += doubts[at++] = doubt_at(state, &survey->clouds[c], k);
        }
    }
    if (total > 0 || !state->to_pursue || state->flat) {
        return total;
    }
    for (size_t c = 0, at = 0; c < TR_SURVEY_CLOUDS; c++) {
        const tr_weighted_sample *cloud = &survey->clouds[c];
        for (size_t k = 0; k < cloud->count; k++) {
            total += doubts[at++] =
                k + TR_CLOUD_SMALLEST_LEVEL >= cloud->count ? cloud->weights[k] : 0;
        }
    }
    return total;
}

/* Systematic sampling in proportion to the doubt. points: room x dimension, point by point. */
static void draw_candidates(const tr_survey *survey, tr_event_state *state, double *doubts,
                            double *points) {
    const size_t dimension = survey->emulator->runs->dimension;
    const double room = (double)survey->candidate_room;
    tr_candidate_points *candidates = &state->candidates;
    const double total = list_doubts(survey, state, doubts);
    double due = 0.5;
    for (size_t c = 0, at = 0; c < TR_SURVEY_CLOUDS && total > 0; c++) {
        for (size_t k = 0; k < survey->clouds[c].count; k++) {
            due += doubts[at++] / total * room;
            if (due >= 1) {
                memcpy(points + candidates->count * dimension, survey->clouds[c].u + k * dimension,
                       dimension * sizeof *points);
                candidates->shares[candidates->count++] = floor(due) / room;
                due -= floor(due);
            }
        }
    }
    for (size_t k = 0; k < candidates->count; k++) {
        tr_copy_point(dimension, points + k * dimension, 1, candidates->u + k, candidates->count);
    }
}

/* The root of the mean correlation between the errors at two candidates. */
static double measure_sharing(const tr_candidate_points *candidates, const double *correlations) {
    double mean = 0;
    for (size_t column = 0; column < candidates->count; column++) {
        for (size_t row = column; row < candidates->count; row++) {
            mean += (row == column ? 1 : 2) * candidates->shares[row] * candidates->shares[column] *
                    correlations[column * candidates->count + row];
        }
    }
    return fmin(MOST_SHARING, fmax(LEAST_SHARING, sqrt(fmax(0, mean))));
}

tr_status tr_survey_find_candidates(tr_survey *survey, tr_event_state *state) {
    const tr_emulator *emulator = survey->emulator;
    const size_t room = survey->candidate_room;
    size_t points = 0;
    for (size_t c = 0; c < TR_SURVEY_CLOUDS; c++) {
        points += survey->clouds[c].count;
    }
    tr_status status =
        tr_scratch_reserve(&survey->work, points + room * (room + emulator->runs->dimension));
    if (status != TR_OK) {
        return status;
    }
    double *work = survey->work.values;
    const tr_candidate_points *found = &state->candidates;
    draw_candidates(survey, state, work, work + points);
    state->sharing = MOST_SHARING;
    if (found->count == 0) {
        return TR_OK;
    }
    status = tr_emulator_loadings(emulator, state->event.output, found->count, found->u,
                                  &survey->scratch, found->loadings);
    if (status == TR_OK) {
        status = tr_emulator_correlate(emulator, found->count, found->u, found->loadings,
                                       &survey->scratch, work);
    }
    if (status == TR_OK) {
        state->sharing = measure_sharing(found, work);
    }
    return status;
}
