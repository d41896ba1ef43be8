/* DeviceNet's identifiers, duplicate MAC ID check and explicit messages. */
#ifndef BP_DEVICENET_CODEC_FRAME_H
#define BP_DEVICENET_CODEC_FRAME_H

#include "core/reader.h"

#include <busproof/model.h>

enum {
    BP_DNET_NODES = 64,
    BP_DNET_MAC_MASK = 0x3F,
    BP_DNET_FRAME_DATA = 8,
    BP_DNET_DATA_OFFSET = 2, /* of a frame's data in its chunk */
    BP_DNET_MAX_MESSAGE = 1024,
    BP_DNET_WATCHDOG_FACTOR = 4,
    BP_DNET_EXPLICIT_RATE = 2500, /* ms, until the master sets another */
};

/* How long any reply or acknowledgement may take. */
#define BP_DNET_REPLY_TIME BP_SECOND

/* Message IDs of groups 1, 2 and 3. */
enum {
    BP_DNET_MULTICAST_RESPONSE = 12,
    BP_DNET_PRODUCTION,
    BP_DNET_STROBE_RESPONSE,
    BP_DNET_POLL_RESPONSE
};
enum {
    BP_DNET_STROBE,
    BP_DNET_MULTICAST,
    BP_DNET_MASTER_ACK,
    BP_DNET_RESPONSE,
    BP_DNET_REQUEST,
    BP_DNET_POLL,
    BP_DNET_UNCONNECTED,
    BP_DNET_CHECK,
};
enum { BP_DNET_PORT_RESPONSE = 5, BP_DNET_PORT_REQUEST };

/* Bits of the header, the service byte and a check's first byte. */
enum { BP_DNET_FRAGMENTED = 0x80, BP_DNET_TRANSACTION = 0x40, BP_DNET_IS_RESPONSE = 0x80 };

enum {
    BP_DNET_GET_ALL = 0x01,
    BP_DNET_RESET = 0x05,
    BP_DNET_GET = 0x0E,
    BP_DNET_SET = 0x10,
    BP_DNET_ERROR = 0x14,
    BP_DNET_ALLOCATE = 0x4B, /* on group 3's unconnected port: open */
    BP_DNET_RELEASE = 0x4C,  /* there: close */
    BP_DNET_HEARTBEAT = 0x4D,
    BP_DNET_SHUTDOWN = 0x4E,
};

enum {
    BP_DNET_CHOICE_EXPLICIT = 0x01,
    BP_DNET_CHOICE_POLL = 0x02,
    BP_DNET_CHOICE_STROBE = 0x04,
    BP_DNET_CHOICE_MULTICAST = 0x08,
    BP_DNET_CHOICE_COS = 0x10,
    BP_DNET_CHOICE_CYCLIC = 0x20,
    BP_DNET_CHOICE_NO_ACKS = 0x40,
    BP_DNET_CHOICE_PRODUCING = BP_DNET_CHOICE_COS | BP_DNET_CHOICE_CYCLIC,
    BP_DNET_CHOICE_IO = 0x3E,
};

/* General and additional error codes. */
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
enum { BP_DNET_OTHER_MASTER = 1, BP_DNET_BAD_CHOICE, BP_DNET_WRONG_PORT, BP_DNET_NO_DETAIL = 0xFF };

/* Classes, and the instances and attributes that more than one part needs. */
enum {
    BP_DNET_IDENTITY = 1,
    BP_DNET_ROUTER,
    BP_DNET_DEVICENET,
    BP_DNET_ASSEMBLY,
    BP_DNET_CONNECTION,
    BP_DNET_ACK_HANDLER = 0x2B,
};
enum { BP_DNET_VENDOR = 1, BP_DNET_DEVICE_TYPE, BP_DNET_PRODUCT_CODE, BP_DNET_PRODUCT_NAME = 7 };
enum { BP_DNET_ALLOCATION = 5 };
enum {
    BP_DNET_STATE = 1,
    BP_DNET_PRODUCED_SIZE = 7,
    BP_DNET_CONSUMED_SIZE,
    BP_DNET_PACKET_RATE,
    BP_DNET_WATCHDOG_ACTION = 12,
};

/* The instances of the connection class. The polled one also takes the outputs of a master that
 * has allocated change of state or cyclic. */
typedef enum {
    BP_DNET_EXPLICIT = 1,
    BP_DNET_POLLED,
    BP_DNET_STROBED,
    BP_DNET_PRODUCING,
    BP_DNET_INSTANCES,
} bp_dnet_instance;

typedef enum {
    BP_DNET_NON_EXISTENT = 0,
    BP_DNET_CONFIGURING = 1,
    BP_DNET_ESTABLISHED = 3,
    BP_DNET_TIMED_OUT = 4,
    BP_DNET_DEFERRED_DELETE = 5,
} bp_dnet_state;

/* The bits of class and instance in a request. */
typedef enum {
    BP_DNET_8_8,
    BP_DNET_8_16,
    BP_DNET_16_16,
    BP_DNET_16_8,
    BP_DNET_UNKNOWN_FORMAT
} bp_dnet_format;

typedef struct {
    const uint8_t *bytes;
    size_t size;
} bp_dnet_bytes;

typedef struct {
    uint16_t id;
    uint8_t group; /* 1 to 4, or 0 for an invalid identifier */
    uint8_t message;
    uint8_t mac; /* groups 1 to 3 */
    bp_dnet_bytes data;
} bp_dnet_frame;

/* False for anything but a data frame with an 11-bit identifier and up to 8 bytes. */
bool bp_dnet_read_frame(const uint8_t *bytes, size_t size, bp_dnet_frame *frame);

static inline bool bp_dnet_read_chunk(const bp_chunk *chunk, bp_dnet_frame *frame) {
    return chunk->port != BP_SECOND_PORT && !(chunk->flags & BP_CHUNK_JUNK) &&
           bp_dnet_read_frame(chunk->bytes, chunk->size, frame);
}

uint16_t bp_dnet_id(uint32_t group, uint32_t message, uint32_t mac);

static inline bp_reader bp_dnet_reader(bp_dnet_bytes data) {
    return bp_reader_of(data.bytes, data.size);
}

static inline bp_dnet_bytes bp_dnet_rest(bp_reader *reader) {
    const size_t size = bp_remaining(reader);
    const uint8_t *bytes = bp_read_bytes(reader, size);
    return (bp_dnet_bytes){bytes, bytes ? size : 0};
}

/* The byte at `index`, or 0 past the end. */
static inline uint8_t bp_dnet_byte(bp_dnet_bytes data, size_t index) {
    const bp_reader reader = bp_dnet_reader(data);
    return data.bytes ? bp_peek(&reader, index) : 0;
}

/* The bus, as a node has it during one call. */
typedef struct {
    const bp_outlet *outlet;
    bp_time now;
    bp_side side;
} bp_dnet_port;

/* Sends one frame of `head` and then `tail`. */
void bp_dnet_transmit(const bp_dnet_port *line, uint16_t id, bp_dnet_bytes head,
                      bp_dnet_bytes tail);

#define BP_DNET_BYTES(...)                                                                         \
    ((bp_dnet_bytes){(const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__})})
#define BP_DNET_NO_BYTES ((bp_dnet_bytes){NULL, 0})

typedef struct {
    bool is_response;
    uint8_t port;
    uint16_t vendor;
    uint32_t serial;
} bp_dnet_mac_check;

enum { BP_DNET_CHECK_SIZE = 7 };

/* False unless it has exactly its size. */
bool bp_dnet_read_check(bp_dnet_bytes data, bp_dnet_mac_check *check);
void bp_dnet_write_check(bp_writer *out, const bp_dnet_mac_check *check);

/* An explicit request without its header. `data` starts with the attribute, if there is one. */
typedef struct {
    uint8_t service;
    uint16_t class_id;
    uint16_t instance;
    bp_dnet_bytes data;
} bp_dnet_request;

static inline size_t bp_dnet_class_size(bp_dnet_format format) {
    return format == BP_DNET_16_16 || format == BP_DNET_16_8 ? 2 : 1;
}

static inline size_t bp_dnet_instance_size(bp_dnet_format format) {
    return format == BP_DNET_16_16 || format == BP_DNET_8_16 ? 2 : 1;
}

/* False if it ends before the instance does. */
bool bp_dnet_read_request(bp_dnet_bytes body, bp_dnet_format format, bp_dnet_request *request);
void bp_dnet_write_request(bp_writer *out, bp_dnet_format format, const bp_dnet_request *request);

bool bp_dnet_choice_is_valid(uint8_t choice);

/* The bits of an allocation choice that make this connection exist. */
uint8_t bp_dnet_choices_for(bp_dnet_instance instance);

#endif
