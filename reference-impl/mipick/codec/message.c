#include "mipick/codec/message.h"

enum { BANK_BYTES = MIPICK_BANK / 8 };

bp_mipick_result bp_mipick_decode(bp_reader *reader, bp_mipick_message *message) {
    *message = (bp_mipick_message){.address = bp_read_u8(reader)};
    const uint8_t length = bp_read_u8(reader);
    if (reader->truncated)
        return MIPICK_TRUNCATED;
    if (length == 0 || length > MIPICK_MAX_DATA)
        return MIPICK_BAD_LENGTH;
    message->length = length;
    for (size_t i = 0; i < length; i++)
        message->data[i] = bp_read_u8(reader);
    return reader->truncated ? MIPICK_TRUNCATED : MIPICK_WHOLE;
}

void bp_mipick_encode(const bp_mipick_message *message, bp_writer *writer) {
    bp_write_u8(writer, message->address);
    bp_write_u8(writer, message->length);
    bp_write_bytes(writer, message->data, message->length);
}

bool bp_mipick_is_batch(const uint8_t *bytes, size_t size) {
    bp_reader reader = bp_reader_of(bytes, size);
    bp_mipick_message message;
    while (bp_mipick_decode(&reader, &message) == MIPICK_WHOLE)
        if (bp_remaining(&reader) == 0)
            return true;
    return false;
}

uint8_t bp_mipick_usual_length(bp_side from, const bp_mipick_message *message) {
    static const uint8_t lengths[MIPICK_R225 + 1][2] = {
        [MIPICK_SHOW_ADDRESS] = {1, 1}, [MIPICK_CLEAR] = {1, 1},
        [MIPICK_DEVICE_TYPE] = {1, 2},  [MIPICK_LAMP_TEST] = {2, 1},
        [MIPICK_CONTENT] = {1, 0},      [MIPICK_VERSION] = {1, 13},
        [MIPICK_R324] = {5, 1},         [MIPICK_R225] = {R225_DATA, 1},
    };
    if (bp_mipick_is_about_members(message))
        return from == BP_DEVICE ? 1 + BANK_BYTES : 1;
    return message->data[0] < BP_COUNT(lengths) ? lengths[message->data[0]][from == BP_DEVICE] : 0;
}

int32_t bp_mipick_bank(const bp_mipick_message *message) {
    if (!bp_mipick_is_about_members(message) || message->length != 1 + BANK_BYTES)
        return -1;
    return message->data[0] - MIPICK_LOW_MEMBERS;
}

void bp_mipick_read_members(const bp_mipick_message *message, bp_mipick_members *members) {
    const int32_t bank = bp_mipick_bank(message);
    if (bank >= 0)
        memcpy(members->bits + bank * BANK_BYTES, message->data + 1, BANK_BYTES);
}

bp_mipick_message bp_mipick_member_message(const bp_mipick_members *members, size_t bank) {
    bp_mipick_message message = {
        MIPICK_EVERYONE, 1 + BANK_BYTES, {(uint8_t)(MIPICK_LOW_MEMBERS + bank)}};
    memcpy(message.data + 1, members->bits + bank * BANK_BYTES, BANK_BYTES);
    return message;
}

bool bp_mipick_assemble(bp_mipick_assembler *assembler, uint8_t byte, bp_mipick_message *message) {
    assembler->bytes[assembler->size++] = byte;
    bp_reader reader = bp_reader_of(assembler->bytes, assembler->size);
    const bp_mipick_result result = bp_mipick_decode(&reader, message);
    if (result == MIPICK_BAD_LENGTH)
        *assembler = (bp_mipick_assembler){{byte}, 1};
    else if (result == MIPICK_WHOLE)
        assembler->size = 0;
    return result == MIPICK_WHOLE;
}
