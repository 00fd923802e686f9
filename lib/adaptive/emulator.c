#include "adaptive/emulator.h"

#include "adaptive/limit_state.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

/* In multiplications: the work of drawing and mapping one variable. */
static const double VARIABLE_COST = 300;
/* Classifiers are fitted to 0 outside their region and 1 inside. */
static const tr_gp_level INSIDE = {0.5, true};

void tr_emulator_scratch_clear(tr_emulator_scratch *scratch) {
    free(scratch->process.values);
    free(scratch->outputs.values);
    free(scratch->mapped.values);
}

tr_status tr_case_to_model(const tr_case *domain, size_t inputs, size_t count, const double *u,
                           double *model_u) {
    if (domain->map != NULL) {
        return domain->map(domain->context, count, u, model_u);
    }
    memcpy(model_u, u, inputs * count * sizeof *u);
    return TR_OK;
}

static const tr_process *process_of(const tr_quantity *quantity) {
    return &quantity->emulator->outputs.each[quantity->index];
}

tr_process_traits tr_quantity_describe(const tr_quantity *quantity) {
    const tr_processes *outputs = &quantity->emulator->outputs;
    const double mapping = VARIABLE_COST * (double)quantity->domain.dimension;
    if (tr_quantity_is_output(quantity)) {
        tr_process_traits traits = tr_process_describe(process_of(quantity));
        traits.cost += mapping;
        return traits;
    }
    tr_process_traits all = {.constant = true};
    for (size_t output = 0; output < outputs->count; output++) {
        const tr_process_traits traits = tr_process_describe(&outputs->each[output]);
        all.constant &= traits.constant;
        all.rounded |= traits.rounded;
        all.bounded |= traits.bounded;
        all.new_least |= traits.new_greatest || traits.new_least;
        all.new_greatest = all.new_least;
        all.outliers |= traits.outliers;
        all.wants_twin |= traits.wants_twin;
        all.by_level |= traits.by_level || traits.discrete;
        all.noise = fmax(all.noise, traits.noise);
        all.misfit = fmax(all.misfit, traits.misfit);
        all.drift = fmax(all.drift, traits.drift);
        all.cost += traits.cost + 3 * mapping;
    }
    return all;
}

size_t tr_quantity_dimension(const tr_quantity *quantity) {
    const tr_processes *outputs = &quantity->emulator->outputs;
    size_t dimension = quantity->domain.dimension;
    for (size_t output = 0; output < outputs->count; output++) {
        dimension += (output == quantity->index || !tr_quantity_is_output(quantity)) &&
                     tr_process_describe(&outputs->each[output]).noise > 0;
    }
    return dimension;
}

double tr_quantity_scale(const tr_quantity *quantity, double value) {
    return tr_quantity_is_output(quantity)
               ? tr_process_scale(process_of(quantity), (tr_gp_level){value, quantity->level.above})
               : value;
}

tr_status tr_quantity_locate(const tr_quantity *quantity, size_t count, const double *u, bool noisy,
                             tr_emulator_scratch *scratch, tr_points *points) {
    const tr_case *domain = &quantity->domain;
    const bool has_noise = noisy && tr_quantity_dimension(quantity) > domain->dimension;
    *points = (tr_points){.count = count,
                          .u = u,
                          .model_u = u,
                          .noise = has_noise ? u + domain->dimension * count : NULL};
    if (domain->map == NULL) {
        return TR_OK;
    }
    const tr_status status =
        tr_scratch_reserve(&scratch->mapped, quantity->emulator->runs.inputs * count);
    points->model_u = scratch->mapped.values;
    return status == TR_OK ? domain->map(domain->context, count, u, scratch->mapped.values)
                           : status;
}

/* Leaves the means, and then the deviations, in the scratch's outputs. */
static tr_status forecast_process(const tr_process *process, const tr_query *query,
                                  tr_emulator_scratch *scratch) {
    const tr_status status = tr_scratch_reserve(&scratch->outputs, 2 * query->count);
    double *means = scratch->outputs.values;
    return status == TR_OK
               ? tr_process_forecast(process, query, &scratch->process, means, means + query->count)
               : status;
}

static tr_status forecast_region(const tr_emulator *emulator, tr_region region, size_t count,
                                 const double *model_u, tr_emulator_scratch *scratch,
                                 tr_forecast *forecasts) {
    if (!emulator->has_region[region]) {
        for (size_t k = 0; k < count; k++) {
            forecasts[k].regions[region].excess = -INFINITY;
            forecasts[k].regions[region].deviation = 0;
        }
        return TR_OK;
    }
    const tr_process *classifier = &emulator->classifiers[region];
    const tr_query query = {.count = count, .u = model_u, .level = INSIDE};
    const double boundary = tr_process_scale(classifier, INSIDE);
    const double noise = tr_process_describe(classifier).noise;
    const tr_status status = forecast_process(classifier, &query, scratch);
    for (size_t k = 0; k < count && status == TR_OK; k++) {
        forecasts[k].regions[region].excess = scratch->outputs.values[k] - boundary;
        forecasts[k].regions[region].deviation = hypot(scratch->outputs.values[count + k], noise);
    }
    return status;
}

tr_status tr_emulator_forecast_regions(const tr_emulator *emulator, size_t count,
                                       const double *model_u, tr_emulator_scratch *scratch,
                                       tr_forecast *forecasts) {
    tr_status status = TR_OK;
    for (tr_region region = 0; region < TR_REGION_COUNT && status == TR_OK; region++) {
        status = forecast_region(emulator, region, count, model_u, scratch, forecasts);
    }
    return status;
}

static tr_status forecast_output(const tr_quantity *quantity, const tr_points *points,
                                 tr_emulator_scratch *scratch, tr_forecast *forecasts) {
    const tr_query query = {.count = points->count,
                            .u = points->model_u,
                            .level = quantity->level,
                            .noise = points->noise};
    const tr_status status = forecast_process(process_of(quantity), &query, scratch);
    for (size_t k = 0; k < points->count && status == TR_OK; k++) {
        forecasts[k].centre = scratch->outputs.values[k];
        forecasts[k].rise = forecasts[k].fall = scratch->outputs.values[points->count + k];
    }
    return status;
}

tr_status tr_quantity_forecast(const tr_quantity *quantity, const tr_points *points,
                               tr_emulator_scratch *scratch, tr_forecast *forecasts) {
    const tr_status status = tr_quantity_is_output(quantity)
                                 ? forecast_output(quantity, points, scratch, forecasts)
                                 : tr_limit_state_forecast(quantity, points, scratch, forecasts);
    return status == TR_OK ? tr_emulator_forecast_regions(quantity->emulator, points->count,
                                                          points->model_u, scratch, forecasts)
                           : status;
}

tr_status tr_quantity_loadings(const tr_quantity *quantity, const tr_points *points,
                               tr_emulator_scratch *scratch, double *loadings) {
    for (size_t k = 0; k < quantity->emulator->runs.outputs * points->count; k++) {
        loadings[k] = k / points->count == quantity->index;
    }
    return tr_quantity_is_output(quantity)
               ? TR_OK
               : tr_limit_state_loadings(quantity, points, scratch, loadings);
}

static tr_status add_noises(const tr_process *process, const tr_query *query,
                            const double *loadings, tr_emulator_scratch *scratch, double *noises) {
    tr_status status = tr_scratch_reserve(&scratch->outputs, query->count);
    double *shares = scratch->outputs.values;
    if (status == TR_OK) {
        status = tr_process_information(process, query, &scratch->process, shares);
    }
    for (size_t k = 0; k < query->count && status == TR_OK; k++) {
        noises[k] += loadings[k] * loadings[k] * (1 / fmax(shares[k], 1e-9) - 1);
    }
    return status;
}

tr_status tr_emulator_correlate(const tr_emulator *emulator, size_t count, const double *model_u,
                                const double *loadings, const tr_gp_level *levels,
                                tr_emulator_scratch *scratch, double *correlations,
                                double *noises) {
    const size_t outputs = emulator->runs.outputs;
    tr_status status = TR_OK;
    memset(correlations, 0, count * count * sizeof *correlations);
    if (noises != NULL) {
        memset(noises, 0, count * sizeof *noises);
    }
    for (size_t source = 0; source < tr_emulator_sources(emulator) && status == TR_OK; source++) {
        const double *row = loadings + source * count;
        if (cblas_dasum((int)count, row, 1) == 0) {
            continue;
        }
        const tr_process *process = source < outputs ? &emulator->outputs.each[source]
                                                     : &emulator->classifiers[source - outputs];
        const tr_query query = {
            .count = count, .u = model_u, .level = source < outputs ? levels[source] : INSIDE};
        status = tr_process_correlations(process, &query, row, &scratch->process, correlations);
        if (status == TR_OK && noises != NULL) {
            status = add_noises(process, &query, row, scratch, noises);
        }
    }
    for (size_t k = 0; k < count; k++) {
        correlations[k * (count + 1)] = 1;
    }
    return status;
}
