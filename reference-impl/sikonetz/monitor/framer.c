#include "sikonetz/monitor/framer.h"

/* A doubtful telegram is weighed against those that overlap it, each with its successor. */
enum { LOOKAHEAD = 3 * BP_SIKONETZ_LONGEST, LONGEST_JUNK = 256, FIVE_NODES = 128 };

/* How well some bytes make a telegram. The numbers are weights. */
typedef enum { NONE = 0, CHECKS = 1, KNOWN = 2, EXPECTED = 4 } grade;
enum { HAS_SUCCESSOR = 3, HAS_HINT = 1 };

/* The undecided bytes. */
typedef struct {
    const bp_siko_expectation *expectation;
    const bp_siko_framer *framer;
    const uint8_t *bytes;
    size_t size;
    bool ends; /* nothing follows them */
} view;

static bool is_intact(bp_sikonetz_framing framing, const uint8_t *bytes, size_t size) {
    return size == bp_siko_size(framing, bytes[0]) && bp_siko_checksum_holds(framing, bytes, size);
}

static bool has_swapped_crc(const uint8_t *bytes, size_t size) {
    const uint32_t sent = bp_siko_sent_checksum(BP_SIKONETZ_CRC, bytes, size);
    return bp_siko_due_checksum(BP_SIKONETZ_CRC, bytes, size) == (uint16_t)(sent << 8 | sent >> 8);
}

bp_siko_condition bp_siko_condition_of(bp_sikonetz_framing framing, const uint8_t *bytes,
                                       size_t size) {
    if (size == 0 || bp_siko_starts_with_zeros(framing, bytes, size))
        return SIKO_JUNK;
    if (size != bp_siko_size(framing, bytes[0]))
        return is_intact(bp_siko_other_framing(framing), bytes, size) ? SIKO_OTHER_CHECK
                                                                      : SIKO_JUNK;
    if (bp_siko_checksum_holds(framing, bytes, size))
        return SIKO_INTACT;
    return framing == BP_SIKONETZ_CRC && has_swapped_crc(bytes, size) ? SIKO_SWAPPED_CRC
                                                                      : SIKO_WRONG_CHECK;
}

static bool reads_with_data(const bp_sikonetz_telegram *five) {
    return five->operation == BP_SIKONETZ5_READ && five->value != 0;
}

/* Repeated SIKONETZ5 exchanges also pass their checks when read from a later byte, for as long as
 * they repeat. They then seem to be about parameter 0, the high byte of the usual control word, or
 * to be replies that nobody asked for, about parameters that nobody knows. */
static grade five_grade(const bp_siko_expectation *expectation,
                        const bp_sikonetz_telegram *telegram, bp_siko_shape shape, bool is_named,
                        bool fits) {
    if (telegram->operation > BP_SIKONETZ5_BROADCAST || telegram->code == 0)
        return CHECKS;
    if (fits && !reads_with_data(expectation->request))
        return EXPECTED;
    if (!shape.asks && !is_named)
        return CHECKS;
    const bool is_plain_read = is_named && shape.asks && telegram->operation == BP_SIKONETZ5_READ;
    if (is_plain_read || expectation->present[telegram->address])
        return shape.asks ? EXPECTED : KNOWN;
    return telegram->address < FIVE_NODES ? KNOWN : CHECKS;
}

/* Both checks also hold when a telegram is read a byte early or late, over a zero. */
static bool may_be_shifted(const view *v, bp_sikonetz_framing framing, size_t at) {
    return v->bytes[at] == 0 || v->bytes[at + bp_siko_size(framing, v->bytes[at]) - 1] == 0;
}

/* Leaves the check aside. */
static grade grade_content(const view *v, bp_sikonetz_framing framing, size_t at) {
    const bp_siko_expectation *expectation = v->expectation;
    const bp_sikonetz_telegram telegram = bp_siko_unpack(framing, v->bytes + at, v->size - at);
    const bp_siko_command command =
        bp_siko_command_of(framing, expectation->definitions, &telegram);
    const bp_siko_shape shape = bp_siko_shape_of(framing, &command, &telegram);
    if (telegram.reserved)
        return CHECKS;
    const bool fits =
        expectation->request && bp_siko_fits(framing, expectation->request, &telegram);
    if (framing == BP_SIKONETZ_FIVE)
        return five_grade(expectation, &telegram, shape, command.name != NULL, fits);
    if (fits && (shape.replies || !may_be_shifted(v, framing, at)))
        return EXPECTED;
    if (shape.asks && bp_siko_in_range(&command, &telegram))
        return EXPECTED;
    return shape.asks || shape.replies ? KNOWN : CHECKS;
}

/* The size of the telegram that starts here, or 0 if there is none or not all of it. */
static size_t size_at(const view *v, bp_sikonetz_framing framing, size_t at) {
    if (at >= v->size || bp_siko_starts_with_zeros(framing, v->bytes + at, v->size - at))
        return 0;
    const size_t size = bp_siko_size(framing, v->bytes[at]);
    return size <= v->size - at ? size : 0;
}

static grade grade_at(const view *v, bp_sikonetz_framing framing, size_t at) {
    const size_t size = size_at(v, framing, at);
    if (size == 0 || !bp_siko_checksum_holds(framing, v->bytes + at, size))
        return NONE;
    const bool check_is_proof = framing == BP_SIKONETZ_CRC && !may_be_shifted(v, framing, at);
    return check_is_proof ? EXPECTED : grade_content(v, framing, at);
}

static bool has_hint(const view *v, size_t at) {
    const bp_window *window = &v->framer->window;
    const size_t index = v->framer->junk + at;
    if (index == 0)
        return v->framer->in_step;
    if (at >= v->size)
        return false;
    if (bp_window_mark(window, index) & ~bp_window_mark(window, index - 1) & BP_MARK_NINTH)
        return true;
    return !(window->flags & BP_CHUNK_UNTIMED) &&
           bp_window_time(window, index) - bp_window_time(window, index - 1) > SIKO_PAUSE;
}

/* What the bytes from `at` on say for a telegram that would end there. */
static uint32_t successor_weight(const view *v, size_t at) {
    const bp_sikonetz_framing framing = v->expectation->framing;
    if (at == v->size)
        return v->ends ? HAS_SUCCESSOR + KNOWN : 0;
    const grade next = grade_at(v, framing, at);
    if (next != NONE)
        return next == CHECKS ? HAS_SUCCESSOR : HAS_SUCCESSOR + (uint32_t)next;
    const grade after_a_stray_byte = grade_at(v, framing, at + 1);
    if (after_a_stray_byte != NONE)
        return 1 + (uint32_t)after_a_stray_byte / 2;
    return bp_siko_starts_with_zeros(framing, v->bytes + at, v->size - at);
}

/* An unknown command is still convincing when it is in step and its reply follows. */
static bool is_answered(const view *v, size_t at, size_t size) {
    const bp_sikonetz_framing framing = v->expectation->framing;
    if (grade_at(v, framing, at + size) == NONE || may_be_shifted(v, framing, at) || at > 0 ||
        !has_hint(v, at))
        return false;
    const bp_sikonetz_telegram first = bp_siko_unpack(framing, v->bytes + at, size);
    const bp_sikonetz_telegram second =
        bp_siko_unpack(framing, v->bytes + at + size, v->size - at - size);
    return bp_siko_fits(framing, &first, &second);
}

/* Most SIKONETZ5 parameters are unknown to us, so a plausible request and its reply vouch for each
 * other, even across a stray byte. */
static bool is_five_exchange(const view *v, size_t at, size_t size) {
    const size_t end = at + size;
    const size_t next = grade_at(v, BP_SIKONETZ_FIVE, end) != NONE ? end : end + 1;
    if (grade_at(v, BP_SIKONETZ_FIVE, next) == NONE ||
        grade_content(v, BP_SIKONETZ_FIVE, at) < KNOWN)
        return false;
    const bp_sikonetz_telegram first = bp_siko_unpack(BP_SIKONETZ_FIVE, v->bytes + at, size);
    const bp_sikonetz_telegram second =
        bp_siko_unpack(BP_SIKONETZ_FIVE, v->bytes + next, v->size - next);
    return !reads_with_data(&first) && bp_siko_fits(BP_SIKONETZ_FIVE, &first, &second);
}

static uint32_t weigh(const view *v, size_t at, size_t size, uint32_t own) {
    const bool answered = v->expectation->framing == BP_SIKONETZ_FIVE
                              ? is_five_exchange(v, at, size)
                              : is_answered(v, at, size);
    const uint32_t successor = answered ? HAS_SUCCESSOR + EXPECTED : successor_weight(v, at + size);
    return own + successor + (has_hint(v, at) ? HAS_HINT : 0U);
}

/* The best weight of a telegram that starts inside the first `size` bytes. */
static uint32_t best_rival(const view *v, size_t size, grade least, bool may_end_with_it) {
    const bp_sikonetz_framing framing = v->expectation->framing;
    uint32_t best = 0;
    for (size_t at = 1; at < size; at++) {
        const grade rival = grade_at(v, framing, at);
        const size_t rival_size = size_at(v, framing, at);
        if (rival < least || (at + rival_size == size && !may_end_with_it))
            continue;
        const uint32_t weight = weigh(v, at, rival_size, rival);
        best = weight > best ? weight : best;
    }
    return best;
}

static bool wins_intact(const view *v, size_t size, grade own) {
    const uint32_t weight = weigh(v, 0, size, own);
    return weight > CHECKS && weight >= best_rival(v, size, own, !has_hint(v, 0));
}

/* Two of three must speak for a damaged telegram: its start, its content and its end. */
static bool wins_damaged(const view *v, size_t size) {
    const bool plausible = grade_content(v, v->expectation->framing, 0) >= KNOWN;
    const bool has_successor = successor_weight(v, size) > HAS_SUCCESSOR ||
                               grade_at(v, v->expectation->framing, size) != NONE;
    const uint32_t rival = best_rival(v, size, CHECKS, true);
    if (has_hint(v, 0) + plausible + (has_successor || has_hint(v, size)) < 2)
        return false;
    return rival == 0 || (has_successor && weigh(v, 0, size, plausible ? KNOWN : NONE) > rival);
}

/* The size of a telegram of the other host protocol that starts here, or 0. */
static size_t other_size(const view *v, size_t own_size) {
    const bp_sikonetz_framing other = bp_siko_other_framing(v->expectation->framing);
    if (other == v->expectation->framing || grade_at(v, other, 0) < KNOWN)
        return 0;
    const size_t size = size_at(v, other, 0);
    if (other == BP_SIKONETZ_CRC || grade_at(v, other, size) != NONE ||
        successor_weight(v, size) > HAS_SUCCESSOR)
        return size;
    const bool is_damaged_crc = own_size > 0 && successor_weight(v, own_size) > HAS_SUCCESSOR;
    return has_hint(v, 0) && !is_damaged_crc && best_rival(v, size, CHECKS, true) == 0 ? size : 0;
}

/* The size of the telegram, sound or not, that starts the view, or 0. */
static size_t decide_in_doubt(const view *v, grade own) {
    const bp_sikonetz_framing framing = v->expectation->framing;
    const size_t size = size_at(v, framing, 0);
    if (v->bytes[0] == 0 && own <= CHECKS && grade_at(v, framing, 1) > own)
        return 0;
    if (own != NONE)
        return wins_intact(v, size, own) ? size : 0;
    if (size > 0 && framing == BP_SIKONETZ_CRC && has_swapped_crc(v->bytes, size) &&
        v->bytes[0] != 0)
        return size;
    const size_t other = other_size(v, size);
    if (other > 0)
        return other;
    return size > 0 && wins_damaged(v, size) ? size : 0;
}

/* False if that takes more bytes. */
static bool decide(const bp_siko_framer *framer, const bp_siko_expectation *expectation,
                   bool closed, size_t *size) {
    const size_t held = bp_window_size(&framer->window) - framer->junk;
    const view v = {.expectation = expectation,
                    .framer = framer,
                    .bytes = bp_window_bytes(&framer->window) + framer->junk,
                    .size = held < LOOKAHEAD ? held : LOOKAHEAD,
                    .ends = closed && held < LOOKAHEAD};
    const grade own = grade_at(&v, expectation->framing, 0);
    if (own != EXPECTED && (held == 0 || (held < LOOKAHEAD && !closed)))
        return false;
    *size = own == EXPECTED ? size_at(&v, expectation->framing, 0) : decide_in_doubt(&v, own);
    return true;
}

void bp_siko_framer_init(bp_siko_framer *framer) {
    framer->junk = 0;
    framer->in_step = false;
    bp_window_init(&framer->window);
}

bool bp_siko_next_frame(bp_siko_framer *framer, const bp_siko_expectation *expectation, bool closed,
                        bp_chunk *frame, bp_siko_condition *condition) {
    size_t size = 0;
    while (framer->junk < LONGEST_JUNK && decide(framer, expectation, closed, &size) && size == 0)
        framer->junk++;
    if (framer->junk > 0 && (size > 0 || closed || framer->junk == LONGEST_JUNK)) {
        *frame = bp_window_take(&framer->window, framer->junk);
        *condition = SIKO_JUNK;
        framer->junk = 0;
        framer->in_step = size > 0;
        return true;
    }
    if (size == 0)
        return false;
    *frame = bp_window_take(&framer->window, size);
    *condition = bp_siko_condition_of(expectation->framing, frame->bytes, size);
    framer->in_step = true;
    return true;
}
