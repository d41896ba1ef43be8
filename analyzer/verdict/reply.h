/* A copy of a reply, and how it differs from another. */
#ifndef ANALYZER_VERDICT_REPLY_H
#define ANALYZER_VERDICT_REPLY_H

#include "analyzer/verdict/location.h"

enum { REPLY_VALUES = 160, REPLY_BYTES = 256, REPLY_WORDS = 160 };

typedef struct {
    const bp_field *field;
    int64_t number; /* or a hash of bytes or a string */
    uint16_t offset;
    uint16_t length;
} reply_value;

typedef struct {
    const bp_layer *layer;
    uint64_t request; /* its frame */
    bool is_on_the_wire;
    bool is_sound; /* its monitor found no fault in it */
    location where;
    char summary[REPLY_WORDS];
    uint8_t bytes[REPLY_BYTES];
    size_t value_count;
    reply_value values[REPLY_VALUES];
} reply;

reply_value reply_value_of(const bp_value *value);

/* NULL unless the message replies to a request. For free(). */
reply *reply_of(const decoded *seen);

/* The value of this field, or NULL. */
const reply_value *reply_find(const reply *self, const bp_field *field, size_t nth);

/* Whether the two agree, but for the fields that vary and the check that covers those. */
bool replies_agree(const reply *expected, const reply *actual, const bp_protocol *protocol);

/* Whether `expected`'s value at `index` is predictable and is not the one in `actual`. */
bool replies_differ_at(const reply *expected, const reply *actual, size_t index);

#endif
