#include "mipick/codec/message.h"

enum { BANK_BYTES = MIPICK_BANK / 8 };

/* microSYST, mipick General System Description 1.30, 5.2: commands and status messages alike are an
 * address, a length and 1 to 20 data bytes. */
bp_mipick_result bp_mipick_read(bp_reader *reader, bp_mipick_message *message) {
    *message = (bp_mipick_message){.address = bp_read_u8(reader)};
    const uint8_t length = bp_read_u8(reader);
    if (reader->truncated)
        return BP_MIPICK_TRUNCATED;
    if (!bp_mipick_is_length(length))
        return BP_MIPICK_BAD_LENGTH;
    message->length = length;
    for (size_t i = 0; i < length; i++)
        message->data[i] = bp_read_u8(reader);
    return reader->truncated ? BP_MIPICK_TRUNCATED : BP_MIPICK_WHOLE;
}

bp_mipick_result bp_mipick_decode(const uint8_t *bytes, size_t size, bp_mipick_message *message) {
    bp_reader reader = bp_reader_of(bytes, size);
    return bp_mipick_read(&reader, message);
}

size_t bp_mipick_encode(const bp_mipick_message *message, uint8_t *bytes, size_t capacity) {
    if (!bp_mipick_is_length(message->length) || bp_mipick_size(message) > capacity)
        return 0;
    bytes[0] = message->address;
    bytes[1] = message->length;
    memcpy(bytes + BP_MIPICK_HEADER, message->data, message->length);
    return bp_mipick_size(message);
}

/* System Description, 5.2.1 and 5.2.2: several messages follow one another without a gap. */
bool bp_mipick_is_batch(const uint8_t *bytes, size_t size) {
    bp_reader reader = bp_reader_of(bytes, size);
    bp_mipick_message message;
    while (bp_mipick_read(&reader, &message) == BP_MIPICK_WHOLE)
        if (bp_remaining(&reader) == 0)
            return true;
    return false;
}

uint8_t bp_mipick_usual_length(bp_side from, const bp_mipick_message *message) {
    /* Of the command and of its confirmation, with the section of the System Description. */
    static const uint8_t lengths[BP_MIPICK_R225 + 1][2] = {
        [BP_MIPICK_SHOW_ADDRESS] = {1, 1}, /* 7.3.1 */
        [BP_MIPICK_CLEAR] = {1, 1},        /* 7.3.2 */
        [BP_MIPICK_DEVICE_TYPE] = {1, 2},  /* 7.3.3 */
        [BP_MIPICK_LAMP_TEST] = {2, 1},    /* 7.3.4 */
        [BP_MIPICK_CONTENT] = {1, 0},      /* 7.3.5: the model decides the confirmation's */
        [BP_MIPICK_VERSION] = {1, 13},     /* 7.3.6 */
        [BP_MIPICK_R324] = {5, 1},         /* the examples of 5.2.1 and 5.2.2 */
        [BP_MIPICK_R225] = {R225_DATA, 1}, /* 7.4 */
    };
    if (bp_mipick_is_about_members(message))
        return from == BP_DEVICE ? 1 + BANK_BYTES : 1;
    return message->data[0] < BP_COUNT(lengths) ? lengths[message->data[0]][from == BP_DEVICE] : 0;
}

/* System Description, 7.2.3: C1 covers the addresses 0 to 63 and C2 the rest, in eight bytes each.
 * The lowest address is bit 0 of the first. */
int32_t bp_mipick_bank(const bp_mipick_message *message) {
    if (!bp_mipick_is_about_members(message) || message->length != 1 + BANK_BYTES)
        return -1;
    return message->data[0] - BP_MIPICK_LOW_MEMBERS;
}

void bp_mipick_read_members(const bp_mipick_message *message, bp_mipick_members *members) {
    const int32_t bank = bp_mipick_bank(message);
    if (bank >= 0)
        memcpy(members->bits + bank * BANK_BYTES, message->data + 1, BANK_BYTES);
}

bp_mipick_message bp_mipick_member_message(const bp_mipick_members *members, size_t bank) {
    bp_mipick_message message = {
        BP_MIPICK_EVERYONE, 1 + BANK_BYTES, {(uint8_t)(BP_MIPICK_LOW_MEMBERS + bank)}};
    memcpy(message.data + 1, members->bits + bank * BANK_BYTES, BANK_BYTES);
    return message;
}

bool bp_mipick_assemble(bp_mipick_assembler *assembler, uint8_t byte, bp_mipick_message *message) {
    assembler->bytes[assembler->size++] = byte;
    const bp_mipick_result result = bp_mipick_decode(assembler->bytes, assembler->size, message);
    if (result == BP_MIPICK_BAD_LENGTH)
        *assembler = (bp_mipick_assembler){{byte}, 1};
    else if (result == BP_MIPICK_WHOLE)
        assembler->size = 0;
    return result == BP_MIPICK_WHOLE;
}
