#include "siebert/codec/quick_call.h"

#include "siebert/codec/assembler.h"
#include "siebert/codec/handshake.h"
#include "siebert/codec/parser.h"

static bool replace(uint32_t *call, uint32_t mask, uint32_t bits) {
    *call = (*call & ~mask) | (bits & mask);
    return true;
}

/* Siebert, SX602 Profibus operating instructions 3.0, 5 "Text call": four bits for brightness,
 * flashing, blanking and the test, and twelve for the text. Writing them as telegrams is our own
 * shorthand. */
bool bp_sx_change_quick_call(const uint8_t *message, size_t size, uint32_t *call) {
    static const uint32_t brightness[] = {
        [BP_SX_DIMMED] = BP_SX_QUICK_DIM, [BP_SX_BLANKED] = BP_SX_QUICK_BLANK};
    bp_reader input = bp_reader_of(message, size);
    if (size == 1 + BP_SX_QUICK_BYTES && bp_peek(&input, 0) == 0)
        return replace(call, UINT16_MAX, bp_read_be(&input, size));
    bp_sx_assembler telegram;
    bp_sx_request request;
    telegram.size = 0;
    if (!bp_sx_assemble(&telegram, &input) || bp_remaining(&input) > 0)
        return false;
    bp_sx_parse(&bp_sx_dialects[BP_SX602_DP], 1, telegram.codes, telegram.size, &request);
    if (request.flaw != BP_SX_SOUND)
        return false;
    if (request.operation == BP_SX_STORED_TEXT && request.value <= BP_SX_QUICK_NUMBER)
        return replace(call, BP_SX_QUICK_NUMBER, request.value);
    if (request.operation == BP_SX_FLASH)
        return replace(call, BP_SX_QUICK_FLASH, request.value ? BP_SX_QUICK_FLASH : 0);
    return request.operation == BP_SX_BRIGHTNESS &&
           replace(call, BP_SX_QUICK_DIM | BP_SX_QUICK_BLANK, brightness[request.value]);
}
