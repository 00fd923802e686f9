/* Gives each file on the command line to a fuzz target, without libFuzzer. */
#include "fuzz.h"

#include <stdio.h>
#include <stdlib.h>

int main(int count, char **paths) {
    for (int i = 1; i < count; i++) {
        g_autofree char *bytes = NULL;
        size_t size = 0;
        if (!g_file_get_contents(paths[i], &bytes, &size, NULL)) {
            fprintf(stderr, "cannot read %s\n", paths[i]);
            return EXIT_FAILURE;
        }
        LLVMFuzzerTestOneInput((const uint8_t *)bytes, size);
    }
    printf("%s: replayed %d inputs\n", paths[0], count - 1);
    return count > 1 ? EXIT_SUCCESS : EXIT_FAILURE;
}
