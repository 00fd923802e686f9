/* A user's program: P(u1 + u2 >= 3) for two standard normal variables, by Monte Carlo. */
#include <stdio.h>
#include <tailrank/tailrank.h>

static tr_status add(void *context, size_t count, const double *u, double *y) {
    (void)context;
    for (size_t k = 0; k < count; k++) {
        y[k] = u[k] + u[count + k];
    }
    return TR_OK;
}

int main(void) {
    const double exact = 0.0169474;
    const tr_model model = {.inputs = 2, .outputs = 1, .evaluate = add, .concurrent = true};
    const tr_event event = {.threshold = 3, .above = true};
    tr_estimate found;
    if (tr_monte_carlo(&model, 1, &event, tr_stream_from_seed(1), 1000000, (tr_progress){0},
                       &found) != TR_OK) {
        fprintf(stderr, "%s\n", tr_error_message());
        return 1;
    }
    printf("pf = %g, exactly %g\n", found.pf, exact);
    const double errors = (found.pf - exact) / (found.cov * exact);
    return errors > -4 && errors < 4 ? 0 : 1;
}
