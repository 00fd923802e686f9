/* Choosing a process's form, and fitting it. */
#include "gp/process.h"

enum {
    SPARE_RUNS = 3 /* beyond a plane's, before a series can show how well it is learned */
};

/* After a run that upsets a process, pieces are looked for once the runs have grown by this. */
static const double UPSET_GROWTH = 1.08;
/* In log probability: pieces with this lead have no more to fear from the surface. */
static const double DECISIVE_LEAD = 100;
/* In deviations of the extreme: a series with a smaller error is not compared with it. */
static const double GOOD_SERIES = 0.02;
/* A series knows nothing of ties and noise, so where those count it must be this much better. */
static const double SERIES_HANDICAP = 2;

void tr_process_clear(tr_process *process) {
    tr_surface_clear(&process->surface);
    tr_pieces_clear(&process->pieces);
    tr_series_clear(&process->series);
    *process = (tr_process){0};
}

static bool is_review_due(tr_process *process, size_t count) {
    bool upset = process->surface.calibration.upset && process->form != TR_PROCESS_PIECES;
    for (size_t piece = 0; piece < process->pieces.count; piece++) {
        upset |= process->pieces.surfaces[piece].calibration.upset;
    }
    if (!tr_kriging_is_review_due(process->reviewed_count, count) &&
        !(upset && (double)count >= UPSET_GROWTH * (double)process->reviewed_count)) {
        return false;
    }
    process->reviewed_count = count;
    process->surface.calibration.upset = false;
    for (size_t piece = 0; piece < process->pieces.count; piece++) {
        process->pieces.surfaces[piece].calibration.upset = false;
    }
    return true;
}

/* Whether the series, if there is one, predicts the output better than a surface through it does.
 */
static bool prefers_series(const tr_process *process) {
    const tr_surface *surface = &process->surface;
    if (process->series.length == 0 || surface->ties.constant) {
        return process->series.length > 0;
    }
    const bool plain = !surface->ties.coarse && surface->noise.size == 0;
    return process->series.misfit * (plain ? 1 : SERIES_HANDICAP) <
           tr_surface_error(surface, &process->series.warp);
}

static tr_status fit(tr_process *process, const tr_atlas *atlas, const tr_gp_runs *runs) {
    const size_t count = runs->responses.count;
    process->series.length = 0;
    tr_status status =
        runs->responses.length > 0 ? tr_series_update(&process->series, atlas, runs) : TR_OK;
    if (status != TR_OK || (process->series.length > 0 && (count < runs->inputs + SPARE_RUNS ||
                                                           process->series.misfit < GOOD_SERIES))) {
        process->form = TR_PROCESS_SERIES;
        tr_pieces_clear(&process->pieces);
        tr_surface_clear(&process->surface);
        return status;
    }
    const bool review = is_review_due(process, count);
    /* While another form is in use, the surface is trained only to be compared with it. */
    const bool compared = review && process->pieces.lead < DECISIVE_LEAD;
    if (compared) {
        tr_kriging_retrain(&process->surface.own, false);
    }
    status = tr_surface_update(
        &process->surface, atlas, runs,
        (tr_surface_options){.train = compared || process->form == TR_PROCESS_SURFACE});
    if (status != TR_OK) {
        return status;
    }
    const bool by_series = prefers_series(process);
    if (by_series || process->surface.ties.constant || process->surface.ties.two_valued) {
        tr_pieces_clear(&process->pieces);
    } else if (review) {
        status = tr_pieces_review(&process->pieces, atlas, runs, &process->surface);
    } else if (process->pieces.count > 0) {
        status = tr_pieces_update(&process->pieces, atlas, runs);
    }
    process->form = by_series                   ? TR_PROCESS_SERIES
                    : process->pieces.count > 0 ? TR_PROCESS_PIECES
                                                : TR_PROCESS_SURFACE;
    return status;
}

/* Labels with 1 the runs that repeat an earlier one, as runs at different u do that share the
 * values of discrete inputs. They would pass for ties. v: the runs' coordinates. */
static void find_repeats(const tr_gp_runs *runs, const double *v, double *labels) {
    const size_t count = runs->responses.count;
    const double *y = runs->responses.y;
    for (size_t k = 0; k < count; k++) {
        for (size_t earlier = 0; earlier < k && labels[k] == 0; earlier++) {
            size_t i = 0;
            while (y[k] == y[earlier] && i < runs->inputs &&
                   v[i * count + k] == v[i * count + earlier]) {
                i++;
            }
            labels[k] = i == runs->inputs;
        }
    }
}

tr_status tr_process_update(tr_process *process, const tr_atlas *atlas, const double *u,
                            const tr_responses *responses) {
    const tr_gp_runs all = {atlas->spaces[0].inputs, u, *responses};
    double *labels = TR_NEW_BLOCK(all.inputs + 1, responses->count);
    if (labels == NULL) {
        return TR_FAIL_MEMORY();
    }
    tr_coordinates_map(&atlas->spaces[0], responses->count, u, labels + responses->count);
    find_repeats(&all, labels + responses->count, labels);
    tr_scratch storage = {0};
    tr_gp_runs runs;
    tr_status status = tr_gp_runs_with_label(&all, labels, 0, &storage, &runs);
    status = status == TR_OK ? fit(process, atlas, &runs) : status;
    free(storage.values);
    free(labels);
    return status;
}

tr_status tr_process_export(const tr_process *process, tr_gp **gp) {
    *gp = NULL;
    tr_status status = process->form == TR_PROCESS_SERIES
                           ? tr_series_export(&process->series, gp)
                           : tr_surface_export(&process->surface, gp);
    if (status == TR_OK && process->form == TR_PROCESS_PIECES) {
        status = tr_pieces_export(&process->pieces, *gp);
    }
    if (status != TR_OK) {
        tr_gp_free(*gp);
        *gp = NULL;
    }
    return status;
}
