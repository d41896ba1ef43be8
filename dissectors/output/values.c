#include "dissectors/output/values.h"

/* A number takes seven bits a byte, low bits first. */
enum { MORE = 0x80, BITS = 7, LONGEST_NUMBER = 10, NUMBERS_A_VALUE = 5 };

static void write_number(bp_writer *out, uint64_t number) {
    for (; number >= MORE; number >>= BITS)
        bp_write_u8(out, (uint8_t)number | MORE);
    bp_write_u8(out, (uint8_t)number);
}

static uint64_t read_number(bp_reader *in) {
    uint64_t number = 0;
    for (uint32_t shift = 0, byte = MORE; byte & MORE; shift += BITS) {
        byte = bp_read_u8(in);
        number |= (uint64_t)(byte & (MORE - 1)) << shift;
    }
    return number;
}

static bool has_content(const bp_value *value) {
    return value->field->type == BP_STRING || value->field->type == BP_BYTES;
}

static size_t content_size(const bp_value *value) {
    return has_content(value) ? value->size + (size_t)(value->field->type == BP_STRING) : 0;
}

static void write_value(bp_writer *out, const bp_value *value) {
    const field_entry *entry = entry_of_field(value->field);
    DISSECTOR_ASSERT_HINT(entry, value->field->name);
    write_number(out, entry->number);
    write_number(out, value->depth);
    write_number(out, value->offset);
    write_number(out, value->length);
    write_number(out, has_content(value) ? value->size : (uint64_t)value->number);
    bp_write_bytes(out, value->bytes, content_size(value));
}

void values_pack(GByteArray *packed, const bp_message *message) {
    size_t room = message->value_count * NUMBERS_A_VALUE * LONGEST_NUMBER;
    for (size_t i = 0; i < message->value_count; i++)
        room += content_size(&message->values[i]);
    g_byte_array_set_size(packed, (guint)room);
    bp_writer out = bp_writer_in(packed->data, room);
    for (size_t i = 0; i < message->value_count; i++)
        if (!message->values[i].empty)
            write_value(&out, &message->values[i]);
    g_byte_array_set_size(packed, (guint)out.size);
}

const field_entry *values_next(bp_reader *packed, bp_value *value) {
    if (bp_remaining(packed) == 0)
        return NULL;
    const field_entry *entry = entry_of_field_number((uint32_t)read_number(packed));
    *value = (bp_value){.field = entry->field, .depth = (uint8_t)read_number(packed)};
    value->offset = (uint16_t)read_number(packed);
    value->length = (uint16_t)read_number(packed);
    value->number = (int64_t)read_number(packed);
    if (has_content(value)) {
        value->size = (uint16_t)value->number;
        value->bytes = bp_read_bytes(packed, content_size(value));
    }
    return entry;
}
