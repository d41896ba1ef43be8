/* Bytes to send, and patterns to match bytes against. */
#ifndef CONFORMANCE_LANGUAGE_PATTERN_H
#define CONFORMANCE_LANGUAGE_PATTERN_H

#include "conformance/language/template.h"

#include <busproof/protocol.h>

enum { MOST_BYTES = 2 * BP_MAX_FRAME };

typedef struct {
    uint8_t bytes[MOST_BYTES];
    uint8_t marks[MOST_BYTES];
    size_t size;
    bool has_marks;
} byte_string;

void build_bytes(evaluation *e, bp_word text, byte_string *out);

/* A pattern with its values filled in. It borrows `text`. */
typedef struct pattern pattern;

pattern *pattern_compile(evaluation *e, bp_word text);
void pattern_free(pattern *p);

/* Whether it matches all of the bytes. If so, its captures are set in `captures`, unless NULL. */
bool pattern_matches(const pattern *p, const uint8_t *bytes, size_t size, scope *captures);

/* The pattern as a person would check it against a wire log: "04 03 00 ?? 00-63". */
void pattern_describe(const pattern *p, bp_text *text);

#endif
