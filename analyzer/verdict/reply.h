/* A copy of a reply, and how it differs from another. */
#ifndef ANALYZER_VERDICT_REPLY_H
#define ANALYZER_VERDICT_REPLY_H

#include "analyzer/verdict/location.h"

enum { ANSWER_VALUES = 160, ANSWER_BYTES = 256, ANSWER_WORDS = 160 };

typedef struct {
    const bp_field *field;
    int64_t number; /* or a hash of bytes or a string */
    uint16_t offset;
    uint16_t length;
} answer_value;

typedef struct {
    const bp_layer *layer;
    uint64_t request; /* its frame */
    bool is_on_the_wire;
    bool is_sound; /* its monitor found no fault in it */
    scene where;
    char summary[ANSWER_WORDS];
    uint8_t bytes[ANSWER_BYTES];
    size_t value_count;
    answer_value values[ANSWER_VALUES];
} answer;

answer_value answer_value_of(const bp_value *value);

/* NULL unless the message replies to a request. For free(). */
answer *answer_of(const decoded *seen);

/* The value of this field, or NULL. */
const answer_value *answer_find(const answer *self, const bp_field *field, size_t nth);

/* Whether the two agree, but for the fields that vary and the check that covers those. */
bool answers_agree(const answer *expected, const answer *actual, const bp_protocol *protocol);

/* Whether `expected`'s value at `index` is predictable and is not the one in `actual`. */
bool answers_differ_at(const answer *expected, const answer *actual, size_t index);

#endif
