/* The Lawicel protocol of serial CAN adapters (slcan): lines of text, each a frame, a command or
 * a reply. No I/O happens here. */
#ifndef LINK_CAN_SLCAN_CODEC_H
#define LINK_CAN_SLCAN_CODEC_H

#include <busproof/base.h>

enum { SLCAN_MAX_LINE = 160, SLCAN_MAX_FRAME = 14, SLCAN_REFUSED = '\a' };

typedef enum {
    SLCAN_FRAME,   /* `bytes` is a CAN chunk */
    SLCAN_DONE,    /* an empty line: the adapter has carried a command out */
    SLCAN_REFUSAL, /* a bell */
    SLCAN_WORD,    /* a command, or a reply with content; `bytes` is its text */
    SLCAN_JUNK,    /* anything else; `bytes` is its text */
} slcan_kind;

typedef struct {
    slcan_kind kind;
    const uint8_t *bytes; /* valid until the decoder's next call */
    size_t size;
} slcan_line;

/* Zeroed, it is ready. */
typedef struct {
    size_t size;
    bool is_overlong;
    uint8_t text[SLCAN_MAX_LINE];
    uint8_t frame[SLCAN_MAX_FRAME];
} slcan_decoder;

/* True if this byte completes a line. One that is too long comes out as several runs of junk. */
bool slcan_decode(slcan_decoder *decoder, uint8_t byte, slcan_line *line);

typedef struct {
    char text[32];
} slcan_text;

/* The line for a CAN chunk, without its ending. False if slcan cannot carry it. */
bool slcan_encode(const uint8_t *frame, size_t size, slcan_text *line);

/* The digit of the command S for a bit rate, or 0; and the rate for a digit, or 0. */
char slcan_rate_digit(uint32_t baud);
uint32_t slcan_rate_of(uint8_t digit);

#endif
