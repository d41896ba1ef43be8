#include "profibus/codec/frame.h"

enum { SD1_SIZE = 6, SD3_SIZE = 14, SD3_BODY = 11, TOKEN_SIZE = 3, SD2_FRAMING = 6 };

static size_t measure_sd2(const bp_reader *reader) {
    const size_t have = bp_remaining(reader);
    const uint8_t length = bp_peek(reader, 1);
    if (have > 1 && (length < BP_DP_MIN_BODY || length > BP_DP_MAX_BODY))
        return 1;
    if ((have > 2 && bp_peek(reader, 2) != length) || (have > 3 && bp_peek(reader, 3) != BP_DP_SD2))
        return 1;
    return have > 3 ? (size_t)length + SD2_FRAMING : 0;
}

size_t bp_dp_measure(const uint8_t *bytes, size_t size) {
    const bp_reader reader = bp_reader_of(bytes, size);
    switch (bp_peek(&reader, 0)) {
    case BP_DP_SD1:
        return SD1_SIZE;
    case BP_DP_SD2:
        return measure_sd2(&reader);
    case BP_DP_SD3:
        return SD3_SIZE;
    case BP_DP_TOKEN:
        return TOKEN_SIZE;
    default:
        return size > 0;
    }
}

uint8_t bp_dp_check_of(const uint8_t *bytes, size_t size) {
    uint32_t sum = 0;
    for (size_t i = bp_dp_body_offset(bytes[0]); i + 2 < size; i++)
        sum += bytes[i];
    return (uint8_t)sum;
}

void bp_dp_seal(uint8_t *frame, size_t size) {
    if (size < SD1_SIZE || !bp_dp_is_checked(frame[0]))
        return;
    if (frame[0] == BP_DP_SD2)
        frame[1] = frame[2] = (uint8_t)(size - SD2_FRAMING);
    frame[size - 2] = bp_dp_check_of(frame, size);
}

bp_dp_damage bp_dp_verify(const uint8_t *bytes, size_t size) {
    const bp_reader reader = bp_reader_of(bytes, size);
    const uint8_t type = bp_peek(&reader, 0);
    const size_t announced = bp_dp_measure(bytes, size);
    if (announced == 1 && type != BP_DP_SHORT_ACK)
        return BP_DP_BAD_HEADER;
    if (announced != size || size == 0)
        return BP_DP_BAD_LENGTH;
    if (type == BP_DP_TOKEN &&
        (bp_peek(&reader, 1) >= BP_DP_BROADCAST || bp_peek(&reader, 2) >= BP_DP_BROADCAST))
        return BP_DP_BAD_ADDRESS;
    if (!bp_dp_is_checked(type))
        return BP_DP_SOUND;
    if (bp_peek(&reader, size - 1) != BP_DP_END)
        return BP_DP_BAD_END;
    return bp_peek(&reader, size - 2) == bp_dp_check_of(bytes, size) ? BP_DP_SOUND
                                                                     : BP_DP_BAD_CHECK;
}

static uint8_t read_sap(bp_reader *body, uint8_t address) {
    uint8_t sap = BP_DP_NO_SAP;
    for (uint8_t last = address; last & BP_DP_EXTENDED;) {
        last = bp_read_u8(body);
        if (!(last & BP_DP_SEGMENT))
            sap = last & (BP_DP_SEGMENT - 1);
    }
    return sap;
}

/* False if the body ends too soon. */
static bool read_body(bp_reader *body, bp_dp_frame *frame) {
    const uint8_t da = bp_read_u8(body);
    const uint8_t sa = bp_read_u8(body);
    frame->da = da & BP_DP_BROADCAST;
    frame->sa = sa & BP_DP_BROADCAST;
    if (frame->type == BP_DP_TOKEN)
        return true;
    frame->fc = bp_read_u8(body);
    frame->dsap = read_sap(body, da);
    frame->ssap = read_sap(body, sa);
    frame->data_offset = body->offset;
    frame->size = bp_remaining(body);
    frame->data = bp_read_bytes(body, frame->size);
    return !body->truncated;
}

static bool has_line_error(const bp_chunk *wire) {
    for (size_t i = 0; wire->marks && i < wire->size; i++)
        if (wire->marks[i] & (BP_MARK_PARITY | BP_MARK_BREAK))
            return true;
    return false;
}

bp_dp_damage bp_dp_decode(const bp_chunk *wire, bp_dp_frame *frame) {
    bp_dp_damage damage = bp_dp_verify(wire->bytes, wire->size);
    bp_reader reader = bp_reader_of(wire->bytes, wire->size);
    const uint8_t type = bp_peek(&reader, 0);
    *frame = (bp_dp_frame){.type = (bp_dp_frame_type)type,
                           .dsap = BP_DP_NO_SAP,
                           .ssap = BP_DP_NO_SAP,
                           .data = wire->bytes};
    if (bp_dp_is_checked(type) && wire->size >= 2 && damage != BP_DP_BAD_LENGTH)
        reader.size -= 2;
    bp_read_bytes(&reader, bp_dp_body_offset(type));
    if (type != BP_DP_SHORT_ACK && !read_body(&reader, frame) && damage == BP_DP_SOUND)
        damage = BP_DP_BAD_ADDRESS;
    return has_line_error(wire) ? BP_DP_BAD_PARITY : damage;
}

static size_t wrap_as(bp_dp_frame_type type, const uint8_t *body, size_t size, uint8_t *bytes) {
    bp_writer writer = bp_writer_in(bytes, BP_DP_MAX_FRAME);
    bp_write_u8(&writer, type);
    if (type == BP_DP_SD2)
        bp_write_be(&writer, BP_DP_SD2, 3);
    bp_write_bytes(&writer, body, size);
    bp_write_be(&writer, BP_DP_END, 2);
    if (writer.full || size < BP_DP_MIN_BODY)
        return 0;
    bp_dp_seal(bytes, writer.size);
    return writer.size;
}

size_t bp_dp_wrap(const uint8_t *body, size_t size, uint8_t *bytes) {
    return wrap_as(size == BP_DP_MIN_BODY ? BP_DP_SD1 : BP_DP_SD2, body, size, bytes);
}

size_t bp_dp_usual_form(const uint8_t *frame, size_t size, uint8_t *usual) {
    if (bp_dp_verify(frame, size) != BP_DP_SOUND || frame[0] != BP_DP_SD3)
        return 0;
    return bp_dp_wrap(frame + bp_dp_body_offset(BP_DP_SD3), SD3_BODY, usual);
}

static void write_body(bp_writer *body, const bp_dp_frame *frame) {
    bp_write_u8(body, frame->da | (frame->dsap == BP_DP_NO_SAP ? 0U : BP_DP_EXTENDED));
    bp_write_u8(body, frame->sa | (frame->ssap == BP_DP_NO_SAP ? 0U : BP_DP_EXTENDED));
    bp_write_u8(body, frame->fc);
    if (frame->dsap != BP_DP_NO_SAP)
        bp_write_u8(body, frame->dsap);
    if (frame->ssap != BP_DP_NO_SAP)
        bp_write_u8(body, frame->ssap);
    bp_write_bytes(body, frame->data, frame->size);
}

size_t bp_dp_encode(const bp_dp_frame *frame, uint8_t *bytes) {
    if (frame->type == BP_DP_TOKEN || frame->type == BP_DP_SHORT_ACK) {
        const uint8_t token[] = {(uint8_t)frame->type, frame->da, frame->sa};
        const size_t size = frame->type == BP_DP_TOKEN ? sizeof token : 1;
        memcpy(bytes, token, size);
        return size;
    }
    uint8_t buffer[BP_DP_MAX_BODY];
    bp_writer body = bp_writer_in(buffer, sizeof buffer);
    write_body(&body, frame);
    if (body.full)
        return 0;
    if (frame->type == BP_DP_SD2 || (frame->type == BP_DP_SD3 && body.size == SD3_BODY))
        return wrap_as(frame->type, buffer, body.size, bytes);
    return bp_dp_wrap(buffer, body.size, bytes);
}
