#include "support/allocation_sweep.h"

#include "unit.h"

#include <stdatomic.h>

static atomic_long allocations_made;
static long failing_allocation = -1;

/* The linker's --wrap option sends the library's calls here. */
void *real_allocate(size_t rows, size_t columns, size_t size) __asm__("__real_tr_allocate");
void *failing_allocate(size_t rows, size_t columns, size_t size) __asm__("__wrap_tr_allocate");

void *failing_allocate(size_t rows, size_t columns, size_t size) {
    return allocations_made++ == failing_allocation ? NULL : real_allocate(rows, columns, size);
}

void sweep_allocations(tr_status (*attempt)(void *context), void *context) {
    for (long failing = 0;; failing++) {
        allocations_made = 0;
        failing_allocation = failing;
        const tr_status status = attempt(context);
        failing_allocation = -1;
        if (allocations_made <= failing) {
            assert_ok(status);
            assert_true(failing > 0);
            return;
        }
        assert_int_equal(status, TR_NO_MEMORY);
    }
}
