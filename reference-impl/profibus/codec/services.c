#include "profibus/codec/services.h"

enum { CONSISTENT = 0x80, WORDS = 0x40, PLAIN_OUTPUT = 0x20, PLAIN_INPUT = 0x10 };
enum { SPECIAL_OUTPUT = 0x80, SPECIAL_INPUT = 0x40, NO_VENDOR_BYTES = 0x0F, MAX_PLAIN = 16 };

/* Ends a service's data with bytes of the caller's, and returns as an encoder does. */
static size_t end_data(bp_writer *writer, const uint8_t *rest, size_t size) {
    if ((size > 0 && !rest) || size > BP_DP_MAX_DATA - writer->size)
        return 0;
    bp_write_bytes(writer, rest, size);
    return bp_dp_written(writer);
}

/* PROFIBUS DP-V0, start-up: the ident number comes high byte first, here and in a diagnosis. */
bool bp_dp_decode_parameters(const uint8_t *data, size_t size, bp_dp_parameters *parameters) {
    bp_reader reader = bp_reader_of(data, size);
    parameters->flags = bp_read_u8(&reader);
    parameters->factors[0] = bp_read_u8(&reader);
    parameters->factors[1] = bp_read_u8(&reader);
    parameters->min_tsdr = bp_read_u8(&reader);
    parameters->ident = (uint16_t)bp_read_be(&reader, 2);
    parameters->groups = bp_read_u8(&reader);
    parameters->user_size = bp_remaining(&reader);
    parameters->user = bp_read_bytes(&reader, parameters->user_size);
    return !reader.truncated;
}

size_t bp_dp_encode_parameters(const bp_dp_parameters *parameters, uint8_t *data, size_t capacity) {
    bp_writer writer = bp_writer_in(data, capacity);
    bp_write_u8(&writer, parameters->flags);
    bp_write_bytes(&writer, parameters->factors, 2);
    bp_write_u8(&writer, parameters->min_tsdr);
    bp_write_be(&writer, parameters->ident, 2);
    bp_write_u8(&writer, parameters->groups);
    return end_data(&writer, parameters->user, parameters->user_size);
}

bp_time bp_dp_watchdog(const bp_dp_parameters *parameters) {
    if (!(parameters->flags & BP_DP_PRM_WATCHDOG))
        return 0;
    return 10 * BP_MILLISECOND * parameters->factors[0] * parameters->factors[1];
}

/* PROFIBUS DP-V0, diagnosis: three status bytes, the master and the ident number, then blocks. */
bool bp_dp_decode_diagnosis(const uint8_t *data, size_t size, bp_dp_diagnosis *diagnosis) {
    bp_reader reader = bp_reader_of(data, size);
    diagnosis->status = bp_read_be(&reader, 3);
    diagnosis->master = bp_read_u8(&reader);
    diagnosis->ident = (uint16_t)bp_read_be(&reader, 2);
    diagnosis->extended_size = bp_remaining(&reader);
    diagnosis->extended = bp_read_bytes(&reader, diagnosis->extended_size);
    return !reader.truncated;
}

size_t bp_dp_encode_diagnosis(const bp_dp_diagnosis *diagnosis, uint8_t *data, size_t capacity) {
    bp_writer writer = bp_writer_in(data, capacity);
    if (diagnosis->status >> 24 != 0)
        return 0;
    bp_write_be(&writer, diagnosis->status, 3);
    bp_write_u8(&writer, diagnosis->master);
    bp_write_be(&writer, diagnosis->ident, 2);
    return end_data(&writer, diagnosis->extended, diagnosis->extended_size);
}

/* PROFIBUS DP-V0, diagnosis: a header's top two bits are the kind of block. The others are the
 * length, with the header, of a device or module block. */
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

/* PROFIBUS DP-V0, start-up: an identifier with neither direction has the special format, in which
 * length bytes follow, the outputs' first, and then the vendor's own. */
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

bool bp_dp_decode_configuration(const uint8_t *data, size_t size,
                                bp_dp_configuration *configuration) {
    bp_reader reader = bp_reader_of(data, size);
    bp_dp_configuration sum = {0};
    while (bp_remaining(&reader) > 0) {
        const bp_dp_module module = bp_dp_read_module(&reader);
        sum.outputs = (uint16_t)(sum.outputs + module.areas.outputs);
        sum.inputs = (uint16_t)(sum.inputs + module.areas.inputs);
    }
    *configuration = sum;
    return size > 0 && size <= BP_DP_MAX_DATA && !reader.truncated &&
           sum.outputs <= BP_DP_MAX_DATA && sum.inputs <= BP_DP_MAX_DATA;
}

bool bp_dp_add_up(const uint8_t *identifiers, size_t size, bp_areas *areas) {
    bp_dp_configuration sum;
    const bool valid = bp_dp_decode_configuration(identifiers, size, &sum);
    *areas = (bp_areas){sum.outputs, sum.inputs};
    return valid;
}

/* microSYST mipick General System Description 1.30, 6.1.2: 10h to 1Fh are 1 to 16 input bytes,
 * 20h to 2Fh as many output bytes, and 30h to 3Fh both. */
static void write_plain(bp_writer *writer, uint32_t directions, uint32_t size) {
    for (uint32_t part; size > 0; size -= part) {
        part = size < MAX_PLAIN ? size : MAX_PLAIN;
        bp_write_u8(writer, directions | (part - 1));
    }
}

size_t bp_dp_encode_configuration(const bp_dp_configuration *configuration, uint8_t *data,
                                  size_t capacity) {
    bp_writer writer = bp_writer_in(data, capacity);
    if (configuration->outputs > BP_DP_MAX_DATA || configuration->inputs > BP_DP_MAX_DATA)
        return 0;
    if (configuration->outputs == configuration->inputs) {
        write_plain(&writer, PLAIN_OUTPUT | PLAIN_INPUT, configuration->outputs);
    } else {
        write_plain(&writer, PLAIN_OUTPUT, configuration->outputs);
        write_plain(&writer, PLAIN_INPUT, configuration->inputs);
    }
    return bp_dp_written(&writer);
}

/* PROFIBUS DP-V0, services: Global_Control is a command and a mask of groups. */
bool bp_dp_decode_control(const uint8_t *data, size_t size, bp_dp_control *control) {
    bp_reader reader = bp_reader_of(data, size);
    control->command = bp_read_u8(&reader);
    control->groups = bp_read_u8(&reader);
    return size == BP_DP_CONTROL_SIZE;
}

size_t bp_dp_encode_control(const bp_dp_control *control, uint8_t *data, size_t capacity) {
    bp_writer writer = bp_writer_in(data, capacity);
    bp_write_u8(&writer, control->command);
    bp_write_u8(&writer, control->groups);
    return bp_dp_written(&writer);
}

/* PROFIBUS DP-V0, services: Set_Slave_Add names the slave by its ident number too. */
bool bp_dp_decode_address_change(const uint8_t *data, size_t size, bp_dp_address_change *change) {
    bp_reader reader = bp_reader_of(data, size);
    change->address = bp_read_u8(&reader);
    change->ident = (uint16_t)bp_read_be(&reader, 2);
    change->is_final = bp_read_u8(&reader) != 0;
    return !reader.truncated;
}

size_t bp_dp_encode_address_change(const bp_dp_address_change *change, uint8_t *data,
                                   size_t capacity) {
    bp_writer writer = bp_writer_in(data, capacity);
    if (change->address >= BP_DP_BROADCAST)
        return 0;
    bp_write_u8(&writer, change->address);
    bp_write_be(&writer, change->ident, 2);
    bp_write_u8(&writer, change->is_final);
    return bp_dp_written(&writer);
}

/* Assumed (rule profibus.global-control): a command that both sets and ends a mode ends it. */
uint32_t bp_dp_modes_after(uint32_t modes, uint8_t command) {
    if (command & BP_DP_CONTROL_SYNC)
        modes |= BP_DP_DIAG_SYNC;
    if (command & BP_DP_CONTROL_UNSYNC)
        modes &= ~BP_DP_DIAG_SYNC;
    if (command & BP_DP_CONTROL_FREEZE)
        modes |= BP_DP_DIAG_FREEZE;
    if (command & BP_DP_CONTROL_UNFREEZE)
        modes &= ~BP_DP_DIAG_FREEZE;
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
