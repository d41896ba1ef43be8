#include "profibus/codec/services.h"

enum { CONSISTENT = 0x80, WORDS = 0x40, PLAIN_OUTPUT = 0x20, PLAIN_INPUT = 0x10 };
enum { SPECIAL_OUTPUT = 0x80, SPECIAL_INPUT = 0x40, NO_VENDOR_BYTES = 0x0F };

bool bp_dp_read_parameters(const bp_dp_frame *frame, bp_dp_parameters *parameters) {
    bp_reader reader = bp_reader_of(frame->data, frame->size);
    parameters->flags = bp_read_u8(&reader);
    parameters->factors[0] = bp_read_u8(&reader);
    parameters->factors[1] = bp_read_u8(&reader);
    parameters->min_tsdr = bp_read_u8(&reader);
    parameters->ident = (uint16_t)bp_read_be(&reader, 2);
    parameters->groups = bp_read_u8(&reader);
    parameters->user_size = bp_remaining(&reader);
    return !reader.truncated;
}

void bp_dp_write_parameters(bp_writer *writer, const bp_dp_parameters *parameters) {
    bp_write_u8(writer, parameters->flags);
    bp_write_bytes(writer, parameters->factors, 2);
    bp_write_u8(writer, parameters->min_tsdr);
    bp_write_be(writer, parameters->ident, 2);
    bp_write_u8(writer, parameters->groups);
}

bp_time bp_dp_watchdog(const bp_dp_parameters *parameters) {
    if (!(parameters->flags & BP_DP_PRM_WATCHDOG))
        return 0;
    return 10 * BP_MILLISECOND * parameters->factors[0] * parameters->factors[1];
}

bool bp_dp_read_diagnosis(const bp_dp_frame *frame, bp_dp_diagnosis *diagnosis) {
    bp_reader reader = bp_reader_of(frame->data, frame->size);
    diagnosis->status = bp_read_be(&reader, 3);
    diagnosis->master = bp_read_u8(&reader);
    diagnosis->ident = (uint16_t)bp_read_be(&reader, 2);
    return !reader.truncated;
}

void bp_dp_write_diagnosis(bp_writer *writer, const bp_dp_diagnosis *diagnosis) {
    bp_write_be(writer, diagnosis->status, 3);
    bp_write_u8(writer, diagnosis->master);
    bp_write_be(writer, diagnosis->ident, 2);
}

size_t bp_dp_next_block_size(const bp_reader *reader) {
    const uint8_t header = bp_peek(reader, 0);
    const size_t size = header >> 6 == BP_DP_CHANNEL_BLOCK    ? 3
                        : header >> 6 == BP_DP_REVISION_BLOCK ? 1
                                                              : header & 0x3FU;
    return size <= bp_remaining(reader) ? size : 0;
}

static uint16_t take_length(bp_dp_module *module, uint8_t byte, uint8_t count_mask) {
    module->consistent |= (byte & CONSISTENT) != 0;
    module->words |= (byte & WORDS) != 0;
    return (uint16_t)(((byte & count_mask) + 1) * (byte & WORDS ? 2 : 1));
}

bp_dp_module bp_dp_read_module(bp_reader *reader) {
    const uint8_t head = bp_read_u8(reader);
    bp_dp_module module = {.special = !(head & (PLAIN_OUTPUT | PLAIN_INPUT))};
    if (!module.special) {
        const uint16_t length = take_length(&module, head, 0x0F);
        module.areas.outputs = head & PLAIN_OUTPUT ? length : 0;
        module.areas.inputs = head & PLAIN_INPUT ? length : 0;
        return module;
    }
    if (head & SPECIAL_OUTPUT)
        module.areas.outputs = take_length(&module, bp_read_u8(reader), 0x3F);
    if (head & SPECIAL_INPUT)
        module.areas.inputs = take_length(&module, bp_read_u8(reader), 0x3F);
    /* A count of 15 asks the slave not to compare its vendor bytes, and none follow. */
    module.vendor_size = (head & 0x0F) == NO_VENDOR_BYTES ? 0 : head & 0x0F;
    bp_read_bytes(reader, module.vendor_size);
    return module;
}

bool bp_dp_add_up(const uint8_t *identifiers, size_t size, bp_areas *areas) {
    bp_reader reader = bp_reader_of(identifiers, size);
    *areas = (bp_areas){0};
    while (bp_remaining(&reader) > 0) {
        const bp_dp_module module = bp_dp_read_module(&reader);
        areas->outputs = (uint16_t)(areas->outputs + module.areas.outputs);
        areas->inputs = (uint16_t)(areas->inputs + module.areas.inputs);
    }
    return size > 0 && size <= BP_DP_MAX_DATA && !reader.truncated &&
           areas->outputs <= BP_DP_MAX_DATA && areas->inputs <= BP_DP_MAX_DATA;
}

uint32_t bp_dp_modes_after(uint32_t modes, uint8_t command) {
    if (command & BP_DP_CONTROL_SYNC)
        modes |= BP_DP_DIAG_SYNC;
    if (command & BP_DP_CONTROL_UNSYNC)
        modes &= ~(uint32_t)BP_DP_DIAG_SYNC;
    if (command & BP_DP_CONTROL_FREEZE)
        modes |= BP_DP_DIAG_FREEZE;
    if (command & BP_DP_CONTROL_UNFREEZE)
        modes &= ~(uint32_t)BP_DP_DIAG_FREEZE;
    return modes;
}

void bp_dp_buffer_set(bp_dp_buffer *buffer, const uint8_t *bytes, size_t size) {
    bp_writer writer = bp_writer_in(buffer->bytes, sizeof buffer->bytes);
    bp_write_bytes(&writer, bytes, size);
    buffer->size = writer.size;
}

void bp_dp_buffer_zero(bp_dp_buffer *buffer, size_t size) {
    buffer->size = size < sizeof buffer->bytes ? size : sizeof buffer->bytes;
    memset(buffer->bytes, 0, buffer->size);
}
