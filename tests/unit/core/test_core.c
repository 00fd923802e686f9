#include "unit.h"

#include "core/error.h"
#include "core/memory.h"
#include "core/parallel.h"

enum {
    TASKS = 1000
};

static tr_status count_visit(void *context, size_t index, size_t worker) {
    int *visits = context;
    visits[index] += worker < tr_threads_get();
    return TR_OK;
}

static tr_status fail_from_seven(void *context, size_t index, size_t worker) {
    (void)context;
    (void)worker;
    return index < 7 ? TR_OK : TR_FAIL(TR_INVALID, "task %zu", index);
}

UNIT_TEST(each_task_runs_once) {
    int visits[TASKS] = {0};
    assert_ok(tr_parallel_for(TASKS, count_visit, visits));
    for (size_t index = 0; index < TASKS; index++) {
        assert_int_equal(visits[index], 1);
    }
}

UNIT_TEST(the_first_failure_reaches_the_caller) {
    assert_int_equal(tr_parallel_for(TASKS, fail_from_seven, NULL), TR_INVALID);
    assert_string_equal(tr_error_message(), "task 7");
}

UNIT_TEST(a_size_that_overflows_is_refused) {
    assert_null(TR_NEW_BLOCK(SIZE_MAX / 4, 8));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_task_runs_once),
        cmocka_unit_test(the_first_failure_reaches_the_caller),
        cmocka_unit_test(a_size_that_overflows_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
