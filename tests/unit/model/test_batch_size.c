#include "unit.h"

#include "model/batch_size.h"

static double settled_size(double start, double each) {
    study_output output = {0};
    const study_spec study = {
        .model.kind = MODEL_BATCH, .inputs.model_count = 1, .output_count = 1, .outputs = &output};
    batch_size size = {0};
    for (int call = 0; call < 8; call++) {
        const size_t count = batch_size_next(&size, &study);
        batch_size_update(&size, &study, count, start + each * (double)count);
    }
    return (double)batch_size_next(&size, &study);
}

UNIT_TEST(batches_risk_little_work_and_spread_the_cost_of_starting) {
    assert_near(settled_size(0.1, 3600), 1, 0);
    assert_between(settled_size(0.002, 0.01), 150, 200);
    assert_between(settled_size(30, 0.01), 20000, 30000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(batches_risk_little_work_and_spread_the_cost_of_starting),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
