/* In place of an engine: gives a target each named file, and each file in a named folder. */
#include "fuzz/parts/target.h"
#include "support/memory.h"

#include <errno.h>
#include <ftw.h>
#include <stdio.h>

int LLVMFuzzerInitialize(int *count, char ***arguments) __attribute__((weak));

static size_t replayed;

static int replay(const char *path, const struct stat *status, int kind) {
    if (kind == FTW_D)
        return 0;
    FILE *file = fopen(path, "rb");
    if (!file)
        return -1;
    uint8_t *bytes = allocate((size_t)status->st_size);
    const size_t size = fread(bytes, 1, (size_t)status->st_size, file);
    (void)fclose(file);
    (void)fprintf(stderr, "Running: %s\n", path);
    (void)LLVMFuzzerTestOneInput(bytes, size);
    free(bytes);
    replayed++;
    return 0;
}

int main(int count, char **arguments) {
    if (LLVMFuzzerInitialize)
        (void)LLVMFuzzerInitialize(&count, &arguments);
    for (int i = 1; i < count; i++) {
        if (ftw(arguments[i], replay, 8) != 0) {
            (void)fprintf(stderr, "%s: %s\n", arguments[i], strerror(errno));
            return EXIT_UNREADABLE;
        }
    }
    (void)printf("%zu inputs replayed\n", replayed);
    return replayed > 0 ? EXIT_FINE : EXIT_USAGE;
}
