/* Settings that OpenBLAS and OpenMP take only from the environment, as they load. The program puts
 * them there before main(), when setenv() does not work yet, in the place of other variables.
 * Calls in main() come too late: OpenBLAS has started its threads by then, and under `ulimit -v` is
 * stuck, while OpenMP has no call for its spin count. To start the program again with another
 * environment would load every library twice, for each supervisor too. */
#ifndef RUNNER_BASE_EARLY_SETTINGS_H
#define RUNNER_BASE_EARLY_SETTINGS_H

/* Gives the user's environment back. Call it first in main(). */
void early_settings_withdraw(void);

#endif
