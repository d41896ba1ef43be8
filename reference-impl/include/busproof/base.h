/* Time, sides and bytes on a wire: the vocabulary of every other header.
 *
 * The library does no I/O, reads no clock, allocates nothing and has no mutable globals. The
 * caller owns all memory. Different objects may be used from different threads.
 *
 * These hold for every call, unless its comment says otherwise:
 * - No pointer may be NULL, and a string ends with NUL.
 * - The library keeps no pointer after the call.
 * - A call whose comment names no failure cannot fail. No call waits. */
#ifndef BUSPROOF_BASE_H
#define BUSPROOF_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* BP_API marks what the shared library exports. BP_PRINTF has the compiler check a format. */
#if defined(__GNUC__)
#define BP_API __attribute__((visibility("default")))
#define BP_PRINTF(text, first) __attribute__((format(printf, text, first)))
#else
#define BP_API
#define BP_PRINTF(text, first)
#endif

/* Around each public header's declarations, so that a C++ program links to them. */
#ifdef __cplusplus
#define BP_BEGIN_DECLS extern "C" {
#define BP_END_DECLS }
#else
#define BP_BEGIN_DECLS
#define BP_END_DECLS
#endif

BP_BEGIN_DECLS

/* The number of elements of an array. Not for a pointer. */
#define BP_COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* Nanoseconds since any fixed moment. A time given to the library lies in 0..BP_TIME_MAX, so
 * sums and differences cannot overflow. Times in a capture may step backwards. */
typedef int64_t bp_time;

#define BP_MICROSECOND INT64_C(1000)
#define BP_MILLISECOND INT64_C(1000000)
#define BP_SECOND INT64_C(1000000000)
#define BP_TIME_MAX (INT64_C(1) << 62)
#define BP_NEVER INT64_MAX

/* The smaller of two times, such as the next of two deadlines. Either may be BP_NEVER. */
static inline bp_time bp_earlier(bp_time a, bp_time b) { return a < b ? a : b; }

/* Who sent some bytes, or whom a rule binds. */
typedef enum { BP_UNKNOWN_SIDE, BP_CONTROLLER, BP_DEVICE } bp_side;

/* What a serial port knows about one byte besides its value. */
enum {
    BP_MARK_NINTH = 0x01,
    BP_MARK_PARITY = 0x02, /* a parity or framing error: Linux does not tell them apart */
    BP_MARK_BREAK = 0x04,
};

/* Flags of a chunk. START and GAP take effect before its bytes, WHOLE and END after them. */
enum {
    BP_CHUNK_START = 0x01,   /* a connection opens here, so nothing earlier was missed */
    BP_CHUNK_GAP = 0x02,     /* the capture lost bytes before this chunk */
    BP_CHUNK_WHOLE = 0x04,   /* exactly one frame or unframed run: decode it now, as one message */
    BP_CHUNK_END = 0x08,     /* the connection or the capture ends: give up all held bytes */
    BP_CHUNK_NINTH = 0x10,   /* the source reports ninth bits, so their absence has meaning */
    BP_CHUNK_UNTIMED = 0x20, /* the source has no clock: `time` must not be judged or shown */
    BP_CHUNK_JUNK = 0x40,    /* with WHOLE: the writer of a capture found these bytes unframed */
};

/* Bytes as a source delivered them, cut anywhere. An empty chunk says that time has passed.
 * Nothing in the library keeps a chunk's pointers after the call that it was passed to.
 *
 * On CAN a chunk is always one frame: the 11-bit identifier in two bytes, high byte first, and
 * then the data. Any other frame (extended, remote, error) is BP_CAN_OTHER in those two bytes,
 * SocketCAN's 32-bit identifier word, high byte first, and then the data. */
typedef struct {
    bp_time time;         /* when the last byte arrived */
    const uint8_t *bytes; /* may be NULL if `size` is 0 */
    const uint8_t *marks; /* BP_MARK_* for each byte, or NULL for none */
    size_t size;
    bp_side from;   /* BP_UNKNOWN_SIDE if the source cannot tell */
    uint32_t flags; /* BP_CHUNK_* */
    uint8_t port;   /* 0, or BP_SECOND_PORT of a device that has two */
} bp_chunk;

/* Special values of a chunk's CAN identifier, and of its `port`. */
enum { BP_CAN_OTHER = 0x8000, BP_SECOND_PORT = 1 };

BP_END_DECLS

#endif
