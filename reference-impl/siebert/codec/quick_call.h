/* A master's messages in quick call, where there are no telegrams. */
#ifndef BP_SIEBERT_CODEC_QUICK_CALL_H
#define BP_SIEBERT_CODEC_QUICK_CALL_H

#include "siebert/codec/dialect.h"

/* Changes `call` as the message asks: it is 00 and the two output bytes, or one of the telegrams
 * $Tn, $F0, $F1, $B0, $B1 and $B2 with its ending. False if it is neither. */
bool bp_sx_change_quick_call(const uint8_t *message, size_t size, uint32_t *call);

#endif
