#include "support/memory.h"

#include "support/failure.h"

#include <string.h>

static void *or_exit(void *memory) {
    if (!memory) {
        divert_log(NULL, NULL); /* a queue would need memory */
        log_message("out of memory");
        exit(EXIT_UNREADABLE);
    }
    return memory;
}

void *allocate(size_t size) { return or_exit(calloc(1, size > 0 ? size : 1)); }

void *reallocate(void *items, size_t count, size_t item_size) {
    return or_exit(reallocarray(items, count > 0 ? count : 1, item_size));
}

void *grow(void *items, size_t count, size_t item_size) {
    const bool is_full = (count & (count - 1)) == 0;
    char *grown = is_full || !items ? reallocate(items, 2 * count + 1, item_size) : items;
    memset(grown + count * item_size, 0, item_size);
    return grown;
}

void *copy_bytes(const void *bytes, size_t size) {
    char *copy = allocate(size + 1);
    if (size > 0)
        memcpy(copy, bytes, size);
    return copy;
}

char *copy_string(const char *string) { return copy_bytes(string, strlen(string)); }
