#include "analyzer/verdict/reply.h"

#include "support/memory.h"

reply_value reply_value_of(const bp_value *value) {
    reply_value kept = {value->field, 0, value->offset, value->length};
    if (value->empty)
        return kept;
    if (value->field->type != BP_BYTES && value->field->type != BP_STRING) {
        kept.number = value->number;
        return kept;
    }
    uint64_t hash = value->size;
    for (size_t i = 0; i < value->size; i++)
        hash = (hash ^ value->bytes[i]) * UINT64_C(0x100000001B3) + 1;
    kept.number = (int64_t)(hash >> 1);
    return kept;
}

static size_t kept_size(const reply *self) {
    return self->where.size < REPLY_BYTES ? self->where.size : REPLY_BYTES;
}

reply *reply_of(const decoded *seen) {
    const bp_message *m = seen->message;
    const bp_field *link = m->layer->request_field;
    const bp_value *request = link ? bp_message_value(m, link->name) : NULL;
    if (!request || m->wire.from == BP_CONTROLLER || (m->flags & BP_MESSAGE_ECHO))
        return NULL;
    reply *self = allocate(sizeof *self);
    self->layer = m->layer;
    self->request = (uint64_t)request->number;
    self->is_on_the_wire = m->flags & BP_MESSAGE_WIRE;
    self->is_sound = !(m->flags & BP_MESSAGE_DAMAGED);
    self->where = location_of(seen);
    bp_text summary = bp_text_in(self->summary, sizeof self->summary);
    bp_text_append(&summary, m->summary.data, m->summary.size);
    if (m->wire.size > 0)
        memcpy(self->bytes, m->wire.bytes, kept_size(self));
    for (size_t i = 0; i < m->value_count && self->value_count < REPLY_VALUES; i++)
        if (m->values[i].field->type != BP_FRAME && m->values[i].field->type != BP_DURATION)
            self->values[self->value_count++] = reply_value_of(&m->values[i]);
    return self;
}

const reply_value *reply_find(const reply *self, const bp_field *field, size_t nth) {
    for (size_t i = 0; i < self->value_count; i++)
        if (self->values[i].field == field && nth-- == 0)
            return &self->values[i];
    return NULL;
}

static bool varies(const reply_value *value) { return value->field->flags & BP_FIELD_VARIES; }

/* A flag shares its byte with others, and a raw payload may hold fields that do not vary. */
static bool varies_as_a_whole(const reply_value *value) {
    return varies(value) && value->field->type != BP_BOOLEAN && value->field->type != BP_BYTES;
}

/* Another view of varying bytes, such as a payload in hexadecimal, varies as well. */
static bool covers_what_varies(const reply *self, const reply_value *value) {
    for (const reply_value *other = self->values; other < self->values + self->value_count; other++)
        if (varies(other) && other->length > 0 && other->offset < value->offset + value->length &&
            value->offset < other->offset + other->length &&
            (value->field->type == BP_BYTES || varies_as_a_whole(other) ||
             (other->field->type == BP_BOOLEAN && value->field->type != BP_BOOLEAN)))
            return true;
    return false;
}

bool replies_differ_at(const reply *expected, const reply *actual, size_t index) {
    const reply_value *value = &expected->values[index];
    size_t nth = 0;
    for (size_t i = 0; i < index; i++)
        nth += expected->values[i].field == value->field;
    const reply_value *other = reply_find(actual, value->field, nth);
    return (!other || other->number != value->number) && !varies(value) &&
           !covers_what_varies(expected, value);
}

static bool bytes_agree(const reply *expected, const reply *actual, const bp_protocol *protocol) {
    const size_t size = kept_size(expected);
    if (expected->where.size != actual->where.size)
        return false;
    if (memcmp(expected->bytes, actual->bytes, size) == 0)
        return true;
    uint8_t patched[REPLY_BYTES];
    memcpy(patched, expected->bytes, size);
    for (const reply_value *each = expected->values;
         each < expected->values + expected->value_count; each++)
        if (varies_as_a_whole(each) && each->offset + each->length <= size)
            memcpy(patched + each->offset, actual->bytes + each->offset, each->length);
    if (protocol->seal && expected->is_on_the_wire && size == expected->where.size)
        protocol->seal(patched, size);
    return memcmp(patched, actual->bytes, size) == 0;
}

bool replies_agree(const reply *expected, const reply *actual, const bp_protocol *protocol) {
    if (bytes_agree(expected, actual, protocol))
        return true;
    for (size_t i = 0; i < expected->value_count; i++)
        if (replies_differ_at(expected, actual, i))
            return false;
    for (size_t i = 0; i < actual->value_count; i++)
        if (replies_differ_at(actual, expected, i))
            return false;
    return true;
}
