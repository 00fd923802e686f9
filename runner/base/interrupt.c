#include "base/interrupt.h"

#include "base/fault.h"

#include <signal.h>
#include <stdatomic.h>

static atomic_bool requested;

static void remember(int signal_number) {
    (void)signal_number;
    requested = true;
}

void interrupt_watch(void) {
    struct sigaction action = {.sa_handler = remember};
    sigemptyset(&action.sa_mask);
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    /* Under nohup, a closed terminal must not end the study. */
    struct sigaction inherited;
    if (sigaction(SIGHUP, NULL, &inherited) == 0 && inherited.sa_handler != SIG_IGN) {
        sigaction(SIGHUP, &action, NULL);
    }
}

bool interrupt_requested(void) {
    return requested;
}

bool interrupt_check(GError **error) {
    return !requested || FAULT(error, FAULT_INTERRUPTED, "interrupted");
}
