/* Fails each of the library's allocations in turn. */
#ifndef TESTS_UNIT_SUPPORT_ALLOCATION_SWEEP_H
#define TESTS_UNIT_SUPPORT_ALLOCATION_SWEEP_H

#include <tailrank/status.h>

/* `attempt` calls the library, frees what it got, and returns the first status that is not TR_OK.
 * Each failed allocation must come back as TR_NO_MEMORY; the leak sanitiser watches the rest. */
void sweep_allocations(tr_status (*attempt)(void *context), void *context);

#endif
