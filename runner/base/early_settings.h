/* Settings that OpenBLAS and OpenMP take only from the environment, as they load. The program puts
 * them there before main(), when setenv() does not work yet, in the place of other variables. */
#ifndef RUNNER_BASE_EARLY_SETTINGS_H
#define RUNNER_BASE_EARLY_SETTINGS_H

/* Gives the user's environment back. Call it first in main(). */
void early_settings_withdraw(void);

#endif
