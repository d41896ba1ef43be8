/* Building text in a caller's buffer, without the C library's stdio. */
#ifndef BUSPROOF_TEXT_H
#define BUSPROOF_TEXT_H

#include <busproof/base.h>
#include <stdarg.h>

BP_BEGIN_DECLS

/* UTF-8 that is always NUL-terminated. What does not fit is cut at a character's edge, and
 * `cut` says so. */
typedef struct {
    char *data;
    size_t size;
    size_t capacity;
    bool cut;
} bp_text;

/* An empty text in `buffer`, which must hold at least one byte and outlive the text. */
BP_API bp_text bp_text_in(char *buffer, size_t capacity);

/* Appends like printf. Knows %s, %c, %d, %u, %x, %X and %%, the flags 0 and -, a width or *,
 * a precision for %s, and the sizes l, ll and z. */
BP_API void bp_text_add(bp_text *text, const char *format, ...) BP_PRINTF(2, 3);
BP_API void bp_text_vadd(bp_text *text, const char *format, va_list arguments) BP_PRINTF(2, 0);
BP_API void bp_text_append(bp_text *text, const char *data, size_t size);

/* Appends bytes as "04 01 33". */
BP_API void bp_text_hex(bp_text *text, const uint8_t *bytes, size_t size);

/* A few words returned by value, for use as an argument: bp_duration(t).text is "12 ms". */
typedef struct {
    char text[32];
} bp_phrase;

BP_API bp_phrase bp_duration(bp_time duration);

BP_END_DECLS

#endif
