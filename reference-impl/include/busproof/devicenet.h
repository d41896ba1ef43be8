/* DeviceNet: the protocol by name, and the codec of its identifiers, duplicate MAC ID check,
 * explicit messages and fragments.
 *
 * The formats are those of the predefined master/slave connection set as open implementations,
 * vendors' manuals and recordings show it; they have not been checked against ODVA's
 * specification.
 *
 * The codec keeps no state and links nothing else of the library. A decoder takes any bytes, which
 * may be NULL if their size is 0. Pointers in the struct that it fills point into those bytes and
 * last as long as they do. An encoder takes any values, writes no more than `capacity` bytes and
 * returns their number; when it returns 0, what it has written is of no use. What it reads must
 * not overlap what it writes. */
#ifndef BUSPROOF_DEVICENET_H
#define BUSPROOF_DEVICENET_H

#include <busproof/protocol.h>

BP_BEGIN_DECLS

/* The constant that bp_protocol_named("devicenet") gives; never NULL, and constant in time. Its
 * monitor looks a slave's identity up in the registry, so it links every model. */
BP_API const bp_protocol *bp_protocol_devicenet(void);

/* Some bytes that belong to someone else. */
typedef struct {
    const uint8_t *bytes;
    size_t size;
} bp_dnet_bytes;

/* Limits, and what is no identifier. */
enum {
    BP_DNET_NODES = 64,     /* MAC IDs are below this */
    BP_DNET_FRAME_DATA = 8, /* bytes */
    BP_DNET_NO_ID = 0x7FFF,
};

/* The message IDs of group 1 that a slave sends under its own MAC ID. */
enum {
    BP_DNET_MULTICAST_RESPONSE = 12,
    BP_DNET_PRODUCTION = 13, /* change of state or cyclic */
    BP_DNET_STROBE_RESPONSE = 14,
    BP_DNET_POLL_RESPONSE = 15,
};

/* The message IDs of group 2. A strobe bears the master's MAC ID, and 2 to 6 the slave's. */
enum {
    BP_DNET_STROBE = 0,
    BP_DNET_MULTICAST = 1,
    BP_DNET_MASTER_ACK = 2,
    BP_DNET_RESPONSE = 3,
    BP_DNET_REQUEST = 4,
    BP_DNET_POLL = 5,
    BP_DNET_UNCONNECTED = 6, /* only allocations and releases, as 8/8 */
    BP_DNET_CHECK = 7,       /* the duplicate MAC ID check */
};

/* The message IDs of group 3's unconnected port (UCMM). */
enum { BP_DNET_PORT_RESPONSE = 5, BP_DNET_PORT_REQUEST = 6 };

/* The 11-bit identifier of a message of group 1, 2 or 3. BP_DNET_NO_ID if the group is another, it
 * has no such message ID, or the MAC ID is above 63. Constant in time. */
BP_API uint16_t bp_dnet_id(uint32_t group, uint32_t message, uint32_t mac);

/* A CAN frame, with the parts of its identifier. */
typedef struct {
    uint16_t id;
    uint8_t group; /* 1 to 4, or 0 for 7F0h and above, which are invalid */
    uint8_t message;
    uint8_t mac; /* groups 1 to 3 */
    bp_dnet_bytes data;
} bp_dnet_frame;

/* Decodes a frame as a bp_chunk holds it: the identifier, high byte first, and then the data.
 * False, with `frame` untouched, for anything but an 11-bit identifier and up to 8 bytes. Constant
 * in time. */
BP_API bool bp_dnet_decode_frame(const uint8_t *bytes, size_t size, bp_dnet_frame *frame);

/* Encodes a frame's `id` and `data` in that form, in at most 10 bytes. 0 if there is no room, the
 * identifier has more than 11 bits, or the data more than 8 bytes. Constant in time. */
BP_API size_t bp_dnet_encode_frame(const bp_dnet_frame *frame, uint8_t *bytes, size_t capacity);

/* The data of a duplicate MAC ID check. */
typedef struct {
    bool is_response;
    uint8_t port; /* 0 to 127 */
    uint16_t vendor;
    uint32_t serial;
} bp_dnet_mac_check;

/* Decodes a check. False, with what can be read and zeros, unless it has exactly 7 bytes. Constant
 * in time. */
BP_API bool bp_dnet_decode_check(bp_dnet_bytes data, bp_dnet_mac_check *check);

/* Encodes the 7 bytes of a check. 0 if there is no room, or the port is above 127. Constant in
 * time. */
BP_API size_t bp_dnet_encode_check(const bp_dnet_mac_check *check, uint8_t *data, size_t capacity);

/* The parts of the header, the first byte of every frame of an explicit message. After it comes a
 * body of up to 7 bytes, or a fragment of a longer one. */
enum {
    BP_DNET_FRAGMENTED = 0x80,
    BP_DNET_TRANSACTION = 0x40, /* a response repeats the request's */
    BP_DNET_MAC_MASK = 0x3F,    /* the MAC ID that the identifier does not bear */
};

/* Services, and the bit that marks a response in a body's first byte. */
enum {
    BP_DNET_GET_ALL = 0x01,
    BP_DNET_RESET = 0x05,
    BP_DNET_GET = 0x0E,
    BP_DNET_SET = 0x10,
    BP_DNET_ERROR = 0x14,    /* only in a response */
    BP_DNET_ALLOCATE = 0x4B, /* on group 3's unconnected port: open */
    BP_DNET_RELEASE = 0x4C,  /* there: close */
    BP_DNET_IS_RESPONSE = 0x80,
};

/* Classes. */
enum {
    BP_DNET_IDENTITY = 0x01,
    BP_DNET_ROUTER = 0x02,
    BP_DNET_DEVICENET = 0x03,
    BP_DNET_ASSEMBLY = 0x04,
    BP_DNET_CONNECTION = 0x05,
    BP_DNET_ACK_HANDLER = 0x2B,
};

/* The bits of the choice, the first data byte of an allocation or a release. */
enum {
    BP_DNET_CHOICE_EXPLICIT = 0x01,
    BP_DNET_CHOICE_POLL = 0x02,
    BP_DNET_CHOICE_STROBE = 0x04,
    BP_DNET_CHOICE_MULTICAST = 0x08,
    BP_DNET_CHOICE_COS = 0x10, /* change of state; never together with cyclic */
    BP_DNET_CHOICE_CYCLIC = 0x20,
    BP_DNET_CHOICE_NO_ACKS = 0x40,
};

/* General error codes. */
enum {
    BP_DNET_NO_RESOURCE = 0x02,
    BP_DNET_UNKNOWN_SERVICE = 0x08,
    BP_DNET_BAD_VALUE = 0x09,
    BP_DNET_ALREADY_SO = 0x0B,
    BP_DNET_STATE_CONFLICT = 0x0C,
    BP_DNET_NOT_SETTABLE = 0x0E,
    BP_DNET_TOO_LITTLE_DATA = 0x13,
    BP_DNET_UNKNOWN_ATTRIBUTE = 0x14,
    BP_DNET_TOO_MUCH_DATA = 0x15,
    BP_DNET_UNKNOWN_OBJECT = 0x16,
};

/* Additional error codes. The first three belong to allocations and releases. */
enum {
    BP_DNET_OTHER_MASTER = 0x01,
    BP_DNET_BAD_CHOICE = 0x02,
    BP_DNET_WRONG_PORT = 0x03, /* another service on BP_DNET_UNCONNECTED */
    BP_DNET_NO_DETAIL = 0xFF,
};

/* The bits of class and instance in a request. A slave names one of the first four in its response
 * to an allocation. */
typedef enum {
    BP_DNET_8_8,
    BP_DNET_8_16,
    BP_DNET_16_16,
    BP_DNET_16_8,
    BP_DNET_UNKNOWN_FORMAT
} bp_dnet_format;

/* The body of an explicit request. */
typedef struct {
    uint8_t service;
    uint16_t class_id;
    uint16_t instance;
    bp_dnet_bytes data; /* starts with the attribute, if the service has one */
} bp_dnet_request;

/* Decodes a request's body; an unknown format is read as the shortest, 8/8. False, with what can
 * be read and zeros, if it ends before the instance does. Constant in time. */
BP_API bool bp_dnet_decode_request(bp_dnet_bytes body, bp_dnet_format format,
                                   bp_dnet_request *request);

/* Encodes a request's body. 0 if there is no room, the format is unknown, or it has too few bits
 * for the class or the instance. Linear in the data. */
BP_API size_t bp_dnet_encode_request(const bp_dnet_request *request, bp_dnet_format format,
                                     uint8_t *body, size_t capacity);

/* The body of an explicit response. */
typedef struct {
    uint8_t service; /* the request's or BP_DNET_ERROR, without BP_DNET_IS_RESPONSE */
    uint8_t general; /* these two: only with BP_DNET_ERROR */
    uint8_t additional;
    bp_dnet_bytes data; /* what follows */
} bp_dnet_response;

/* Decodes a response's body. False, with all zeros, if it is not marked as a response; false too,
 * with what can be read, if it is an error without both codes. Constant in time. */
BP_API bool bp_dnet_decode_response(bp_dnet_bytes body, bp_dnet_response *response);

/* Encodes a response's body. 0 if there is no room. Linear in the data. */
BP_API size_t bp_dnet_encode_response(const bp_dnet_response *response, uint8_t *body,
                                      size_t capacity);

/* A fragment's place in its message. Only explicit fragments are acknowledged, with their count
 * and one byte of status, 0 for success. */
typedef enum { BP_DNET_FIRST, BP_DNET_MIDDLE, BP_DNET_LAST, BP_DNET_ACK } bp_dnet_fragment_type;

/* The bytes of a message that one fragment carries, and the count of a first fragment that is also
 * the last. */
enum { BP_DNET_EXPLICIT_PART = 6, BP_DNET_IO_PART = 7, BP_DNET_ONLY_FRAGMENT = 0x3F };

/* What follows the header of a fragmented explicit message, or all of a frame's data on an I/O
 * connection of more than 8 bytes. Nothing in an I/O frame says whether it is one. */
typedef struct {
    bp_dnet_fragment_type type;
    uint8_t count; /* from 0, and wraps at 64 */
    bp_dnet_bytes data;
} bp_dnet_fragment;

/* Gives fragment number `index`, from 0, of a message that is cut every `part_size` bytes; its
 * data points into the message. False, with `fragment` untouched, if there is no such fragment or
 * `part_size` is not 1 to 7. Constant in time. */
BP_API bool bp_dnet_fragment_at(bp_dnet_bytes message, size_t part_size, size_t index,
                                bp_dnet_fragment *fragment);

/* Decodes a fragment. False, with zeros, if there are no bytes. Constant in time. */
BP_API bool bp_dnet_decode_fragment(bp_dnet_bytes data, bp_dnet_fragment *fragment);

/* Encodes a fragment, in at most 8 bytes. 0 if there is no room, the type is none of the four, the
 * count is above 63, or the data has more than 7 bytes. Constant in time. */
BP_API size_t bp_dnet_encode_fragment(const bp_dnet_fragment *fragment, uint8_t *data,
                                      size_t capacity);

BP_END_DECLS

#endif
