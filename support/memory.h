/* Allocation for the program. Running out of memory ends it with a message and status 3, through
 * exit(), so whatever must be put right on the way out registers with atexit(). */
#ifndef SUPPORT_MEMORY_H
#define SUPPORT_MEMORY_H

#include <stddef.h>
#include <stdlib.h>

#define NEVER_NULL __attribute__((returns_nonnull, warn_unused_result))

/* Zeroed memory. */
void *allocate(size_t size) NEVER_NULL;

/* Resizes to `count` items; new ones are not zeroed. */
void *reallocate(void *items, size_t count, size_t item_size) NEVER_NULL;

/* Makes room for item number `count` of an array that only this function has sized, starting
 * from NULL, and zeroes that item. The capacity doubles, so appending is linear overall. */
void *grow(void *items, size_t count, size_t item_size) NEVER_NULL;

/* Appends a zeroed item to such an array and yields a pointer to it. */
#define APPEND(items, count) ((items) = grow(items, count, sizeof *(items)), &(items)[(count)++])

/* A NUL-terminated copy of `size` bytes, and of a string. */
void *copy_bytes(const void *bytes, size_t size) NEVER_NULL;
char *copy_string(const char *string) NEVER_NULL;

#endif
