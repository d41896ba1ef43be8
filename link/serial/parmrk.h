/* Undoing the escapes of termios's PARMRK: FF FF is the byte FF, FF 00 X is the byte X received
 * with a parity or framing error, and FF 00 00 is also a break. */
#ifndef LINK_SERIAL_PARMRK_H
#define LINK_SERIAL_PARMRK_H

#include <busproof/base.h>

typedef struct {
    bool ninth_bit; /* the port expects space parity, so that an "error" is a ninth bit of 1 */
    uint8_t held;   /* bytes of an escape that the last read cut */
} parmrk_decoder;

/* Writes at most `size` + 1 bytes with their BP_MARK_* and returns their number. */
size_t parmrk_decode(parmrk_decoder *decoder, const uint8_t *input, size_t size, uint8_t *bytes,
                     uint8_t *marks);

#endif
