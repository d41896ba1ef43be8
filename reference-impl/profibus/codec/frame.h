/* The frames of PROFIBUS's link layer, and their codec. */
#ifndef BP_PROFIBUS_CODEC_FRAME_H
#define BP_PROFIBUS_CODEC_FRAME_H

#include "core/reader.h"

typedef enum {
    BP_DP_SD1 = 0x10,
    BP_DP_SD2 = 0x68,
    BP_DP_SD3 = 0xA2,
    BP_DP_TOKEN = 0xDC,
    BP_DP_SHORT_ACK = 0xE5,
} bp_dp_frame_type;

enum {
    BP_DP_END = 0x16,
    BP_DP_MAX_FRAME = 255,
    BP_DP_MIN_BODY = 3, /* the body runs from DA to the end of the data */
    BP_DP_MAX_BODY = 249,
    BP_DP_MAX_DATA = 244,
    BP_DP_BROADCAST = 127,
    BP_DP_EXTENDED = 0x80, /* in an address or an extension byte: an extension byte follows */
    BP_DP_SEGMENT = 0x40,
    BP_DP_NO_SAP = 0xFF,
    BP_DP_NOBODY = 0xFF,
};

enum { BP_DP_REQUEST = 0x40, BP_DP_FCB = 0x20, BP_DP_FCV = 0x10, BP_DP_CODE = 0x0F };

typedef enum {
    BP_DP_TIME_EVENT = 0x0,
    BP_DP_SDA_LOW = 0x3,
    BP_DP_SDN_LOW = 0x4,
    BP_DP_SDA_HIGH = 0x5,
    BP_DP_SDN_HIGH = 0x6,
    BP_DP_SRD_MULTICAST = 0x7,
    BP_DP_FDL_STATUS = 0x9,
    BP_DP_SRD_LOW = 0xC,
    BP_DP_SRD_HIGH = 0xD,
    BP_DP_IDENT = 0xE,
    BP_DP_LSAP_STATUS = 0xF,
} bp_dp_function;

typedef enum {
    BP_DP_OK = 0x0,
    BP_DP_UE = 0x1,
    BP_DP_RR = 0x2,
    BP_DP_RS = 0x3,
    BP_DP_DL = 0x8,
    BP_DP_NR = 0x9,
    BP_DP_DH = 0xA,
    BP_DP_RDL = 0xC,
    BP_DP_RDH = 0xD,
} bp_dp_status;

typedef enum {
    BP_DP_SOUND,
    BP_DP_BAD_HEADER,
    BP_DP_BAD_LENGTH,
    BP_DP_BAD_END,
    BP_DP_BAD_CHECK,
    BP_DP_BAD_ADDRESS, /* of a token, or an extension that the frame has no room for */
    BP_DP_BAD_PARITY,
} bp_dp_damage;

/* A decoded frame. It borrows the bytes that it was decoded from. */
typedef struct {
    bp_dp_frame_type type;
    uint8_t da; /* without the extension bit */
    uint8_t sa;
    uint8_t fc;
    uint8_t dsap; /* or BP_DP_NO_SAP */
    uint8_t ssap;
    const uint8_t *data; /* after the extension bytes */
    size_t size;
    size_t data_offset; /* in the frame */
} bp_dp_frame;

/* As bp_protocol's `measure`, `seal` and `usual_form`. */
size_t bp_dp_measure(const uint8_t *bytes, size_t size);
void bp_dp_seal(uint8_t *frame, size_t size);
size_t bp_dp_usual_form(const uint8_t *frame, size_t size, uint8_t *usual);

/* What is wrong with the framing of these bytes, taken as one frame. */
bp_dp_damage bp_dp_verify(const uint8_t *bytes, size_t size);

/* The FCS that a frame with a body, of at least six bytes, ought to have. */
uint8_t bp_dp_check_of(const uint8_t *bytes, size_t size);

/* Of a damaged frame it yields what can be read, and zeros. */
bp_dp_damage bp_dp_decode(const bp_chunk *wire, bp_dp_frame *frame);

/* Both write at most BP_DP_MAX_FRAME bytes and return their number, or 0 if the data is too
 * long. `encode` keeps SD2 and SD3 if the data fits them, and else takes SD1 or SD2. */
size_t bp_dp_encode(const bp_dp_frame *frame, uint8_t *bytes);
size_t bp_dp_wrap(const uint8_t *body, size_t size, uint8_t *bytes);

static inline size_t bp_dp_body_offset(uint32_t type) { return type == BP_DP_SD2 ? 4 : 1; }

static inline bool bp_dp_is_checked(uint32_t type) {
    return type == BP_DP_SD1 || type == BP_DP_SD2 || type == BP_DP_SD3;
}

static inline uint8_t bp_dp_code(const bp_dp_frame *frame) { return frame->fc & BP_DP_CODE; }
static inline bool bp_dp_is_request(const bp_dp_frame *frame) { return frame->fc & BP_DP_REQUEST; }

static inline bool bp_dp_is_reply(const bp_dp_frame *frame) {
    return frame->type != BP_DP_TOKEN && !bp_dp_is_request(frame);
}

static inline bool bp_dp_is_srd(const bp_dp_frame *request) {
    return bp_dp_code(request) == BP_DP_SRD_LOW || bp_dp_code(request) == BP_DP_SRD_HIGH;
}

static inline bool bp_dp_is_sdn(const bp_dp_frame *request) {
    return bp_dp_code(request) == BP_DP_SDN_LOW || bp_dp_code(request) == BP_DP_SDN_HIGH;
}

/* Whether the request takes part in the frame count. */
static inline bool bp_dp_is_counted(const bp_dp_frame *request) {
    return bp_dp_is_srd(request) || bp_dp_code(request) == BP_DP_SDA_LOW ||
           bp_dp_code(request) == BP_DP_SDA_HIGH || bp_dp_code(request) == BP_DP_SRD_MULTICAST;
}

static inline bool bp_dp_wants_reply(const bp_dp_frame *request) {
    return request->da != BP_DP_BROADCAST &&
           (bp_dp_is_counted(request) || bp_dp_code(request) == BP_DP_FDL_STATUS ||
            bp_dp_code(request) >= BP_DP_IDENT);
}

static inline bool bp_dp_is_refusal(const bp_dp_frame *reply) {
    return bp_dp_code(reply) >= BP_DP_UE && bp_dp_code(reply) <= BP_DP_RS;
}

static inline bool bp_dp_announces_diagnosis(const bp_dp_frame *reply) {
    return bp_dp_code(reply) == BP_DP_DH || bp_dp_code(reply) == BP_DP_RDH;
}

#endif
