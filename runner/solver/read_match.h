/* To go once the simulator uses extractor_read. */
#include <stdio.h>
#define NO_MATCH_CAUSE "nothing matches the pattern"
