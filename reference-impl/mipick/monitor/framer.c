#include "mipick/monitor/framer.h"

#include "mipick/monitor/probe.h"

enum { CONVINCING_LENGTH = 5 };

typedef enum { NO, YES, UNDECIDED } decision;

/* Whether a message starts after the junk. An undocumented one counts at the very start, as the
 * reply to an open command, or when the next one is like it. */
static decision starts_message(const bp_mipick_framer *framer, const bp_mipick_transactions *t,
                               bp_side from) {
    bp_reader reader =
        bp_reader_of(framer->bytes + framer->junk, (size_t)(framer->size - framer->junk));
    const size_t held = reader.size;
    bp_mipick_message message;
    const bp_mipick_result result = bp_mipick_read(&reader, &message);
    if (result == BP_MIPICK_BAD_LENGTH ||
        (message.address >= BP_MIPICK_ADDRESSES && message.address != BP_MIPICK_EVERYONE))
        return NO;
    if (held <= BP_MIPICK_HEADER)
        return UNDECIDED;
    const decision once_whole = result == BP_MIPICK_WHOLE ? YES : UNDECIDED;
    if (bp_mipick_has_documented_shape(from, &message) ||
        (from != BP_CONTROLLER && bp_mipick_is_awaited(t, &message)))
        return once_whole;
    if (message.data[0] <= BP_MIPICK_VERSION || message.data[0] == BP_MIPICK_R225 ||
        from == BP_DEVICE)
        return NO;
    if (!framer->searched)
        return once_whole;
    if (bp_remaining(&reader) <= BP_MIPICK_HEADER)
        return UNDECIDED;
    return bp_peek(&reader, 1) == message.length && bp_peek(&reader, 2) == message.data[0] ? YES
                                                                                           : NO;
}

/* Counts bytes as junk until a message starts, or may start. True if one does. */
static bool search(bp_mipick_framer *framer, const bp_mipick_transactions *t, bp_side from) {
    decision found = NO;
    while (framer->junk < framer->size && (found = starts_message(framer, t, from)) == NO) {
        framer->junk++;
        framer->searched = true;
        framer->state = MIPICK_SEARCHING;
    }
    return found == YES;
}

/* A few bytes are too little to tell a message from the tail of another, and one that is found
 * late would be judged out of order. */
static bool is_convincing(const bp_mipick_framer *framer, const bp_mipick_transactions *t,
                          bp_side from, const bp_mipick_message *message) {
    if (bp_mipick_size(message) != framer->size)
        return false;
    if (from != BP_CONTROLLER && bp_mipick_is_awaited(t, message))
        return true;
    /* Display 1's confirmations, 01 01 49, read as 49 01 01 from their last byte, for ever. */
    if (from == BP_DEVICE && message->length == 1 && message->data[0] == 1)
        return false;
    if (bp_mipick_has_documented_shape(from, message))
        return framer->state == MIPICK_TENTATIVE || message->length >= CONVINCING_LENGTH;
    return framer->state == MIPICK_TENTATIVE && message->data[0] == framer->last_code;
}

bp_mipick_found bp_mipick_framer_next(bp_mipick_framer *framer, const bp_mipick_transactions *t,
                                      bp_side from, bp_mipick_message *message) {
    /* Junk is gathered into long runs, but must leave room for the message after it. */
    if (framer->state != MIPICK_IN_STEP && !search(framer, t, from))
        return framer->junk >= MIPICK_HELD_BYTES / 2 ? MIPICK_FOUND_JUNK : MIPICK_FOUND_NOTHING;
    if (framer->junk > 0)
        return MIPICK_FOUND_JUNK;
    const bp_mipick_result result = bp_mipick_decode(framer->bytes, framer->size, message);
    if (result == BP_MIPICK_TRUNCATED)
        return MIPICK_FOUND_NOTHING;
    if (result == BP_MIPICK_BAD_LENGTH) {
        framer->state = MIPICK_SEARCHING;
        framer->searched = framer->blamed = true;
        return MIPICK_FOUND_BAD_LENGTH;
    }
    const bool in_step = framer->state == MIPICK_IN_STEP || is_convincing(framer, t, from, message);
    framer->state = in_step ? MIPICK_IN_STEP : MIPICK_TENTATIVE;
    framer->searched &= !in_step;
    framer->blamed &= !in_step;
    framer->last_code = message->data[0];
    return MIPICK_FOUND_MESSAGE;
}

void bp_mipick_framer_drop(bp_mipick_framer *framer, size_t size) {
    memmove(framer->bytes, framer->bytes + size, framer->size - size);
    framer->size = (uint8_t)(framer->size - size);
    framer->junk = 0;
}
