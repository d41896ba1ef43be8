/* Buffered writing to a file descriptor. The first error sticks and later writes are dropped,
 * so a writer checks once, when it flushes. */
#ifndef SUPPORT_OUTPUT_H
#define SUPPORT_OUTPUT_H

#include "support/failure.h"

#include <busproof/text.h>
#include <string.h>

enum { OUTPUT_BYTES = 65536 };

typedef struct {
    int descriptor;
    int error; /* errno of the first failed write, or 0 */
    size_t size;
    /* If set, it takes what is flushed in the descriptor's place. */
    void (*divert)(void *context, const char *bytes, size_t size);
    void *context;
    char buffer[OUTPUT_BYTES];
} output;

void output_init(output *out, int descriptor);

/* Creates a file for writing. An existing regular file is replaced only with `overwrite`. */
bool output_create(output *out, const char *path, bool overwrite, failure *why);

/* Whether output_create would not be refused for a file that is there. */
bool output_may_create(const char *path, bool overwrite, failure *why);

/* False if any write so far has failed. */
bool output_flush(output *out);

/* Flushes, and closes unless it is a standard stream. `name` is for the message. */
bool output_finish(output *out, const char *name, failure *why);

void output_spill(output *out, const void *bytes, size_t size);

static inline void output_bytes(output *out, const void *bytes, size_t size) {
    if (size <= sizeof out->buffer - out->size) {
        memcpy(out->buffer + out->size, bytes, size);
        out->size += size;
    } else {
        output_spill(out, bytes, size);
    }
}

static inline void output_char(output *out, char character) { output_bytes(out, &character, 1); }

/* Where up to `size` bytes, at most OUTPUT_BYTES, can be put in place. output_advance_to then says
 * where they end. */
static inline char *output_room(output *out, size_t size) {
    if (size > sizeof out->buffer - out->size)
        (void)output_flush(out);
    return out->buffer + out->size;
}

static inline void output_advance_to(output *out, const char *end) {
    out->size = (size_t)(end - out->buffer);
}

/* For our own text. Anything from a wire, a file or a user goes through support/escape.h. */
static inline void output_text(output *out, const char *text) {
    output_bytes(out, text, strlen(text));
}

void output_format(output *out, const char *format, ...) BP_PRINTF(2, 3);

/* Whether to use colour: the descriptor is a terminal that can, and NO_COLOR is not set. */
bool wants_colour(int descriptor);

#endif
