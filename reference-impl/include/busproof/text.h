/* Building text in a caller's buffer, without the C library's stdio. */
#ifndef BUSPROOF_TEXT_H
#define BUSPROOF_TEXT_H

#include <busproof/base.h>
#include <stdarg.h>

BP_BEGIN_DECLS

/* UTF-8 that is always NUL-terminated. What does not fit is cut at a character's edge, and
 * `cut` says so; from then on nothing is added. */
typedef struct {
    char *data;
    size_t size;     /* in bytes, without the NUL */
    size_t capacity; /* in bytes, with the NUL */
    bool cut;
} bp_text;

/* Returns an empty text in `buffer`, which must hold at least one byte and outlive the text.
 * Constant time. */
BP_API bp_text bp_text_in(char *buffer, size_t capacity);

/* Appends like printf. Knows %s, %c, %d, %u, %x, %X and %%, the flags 0 and -, a width or *,
 * a precision for %s, and the sizes l, ll and z; use nothing else. A width counts bytes. Sets
 * `cut` if the result does not fit. Linear in the length of the whole result. */
BP_API void bp_text_add(bp_text *text, const char *format, ...) BP_PRINTF(2, 3);

/* bp_text_add with a va_list. It reads a copy of `arguments`, and the caller calls va_end. */
BP_API void bp_text_vadd(bp_text *text, const char *format, va_list arguments) BP_PRINTF(2, 0);

/* Appends `size` bytes of UTF-8, which need no NUL and are not checked. They must lie outside the
 * text's buffer. Sets `cut` if they do not fit. Linear in `size`. */
BP_API void bp_text_append(bp_text *text, const char *data, size_t size);

/* Appends bytes as "04 01 33", which takes 3 * size - 1 characters. Sets `cut` if they do not fit.
 * Linear in `size`. */
BP_API void bp_text_hex(bp_text *text, const uint8_t *bytes, size_t size);

/* A few words returned by value, for use as an argument: bp_duration(t).text is "12 ms". Unless
 * it is copied, the text lasts only to the end of the expression. */
typedef struct {
    char text[32];
} bp_phrase;

/* Returns any duration as UTF-8, rounded towards zero: "250 µs", "12.5 ms" or "-1.25 s".
 * Constant time. */
BP_API bp_phrase bp_duration(bp_time duration);

BP_END_DECLS

#endif
