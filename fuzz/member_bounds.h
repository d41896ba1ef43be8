/* Included before every source of a build with sanitizers. All state lies in large structs, and
 * ASan does not see a copy run from one member into the next. The compiler knows the member's
 * size, unless it is the struct's last. */
#ifndef FUZZ_MEMBER_BOUNDS_H
#define FUZZ_MEMBER_BOUNDS_H

#include "core/reader.h"

#include <sanitizer/common_interface_defs.h>
#include <string.h>

static inline size_t within_member(size_t size, size_t room) {
    if (size > room) {
        __sanitizer_print_stack_trace();
        __builtin_abort();
    }
    return size;
}

static inline void *copy_within(size_t room, void *to, const void *from, size_t size) {
    return memcpy(to, from, within_member(size, room));
}

static inline void *move_within(size_t room, void *to, const void *from, size_t size) {
    return memmove(to, from, within_member(size, room));
}

#define MEMBER_ROOM(start) __builtin_object_size(start, 1)

#define memcpy(to, ...) copy_within(MEMBER_ROOM(to), to, __VA_ARGS__)
#define memmove(to, ...) move_within(MEMBER_ROOM(to), to, __VA_ARGS__)
#define memset(to, byte, size) memset(to, byte, within_member(size, MEMBER_ROOM(to)))
#define bp_writer_in(to, size) bp_writer_in(to, within_member(size, MEMBER_ROOM(to)))

#endif
