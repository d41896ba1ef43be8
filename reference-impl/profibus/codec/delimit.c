#include "profibus/codec/delimit.h"

/* So many frames without a check in a row are no accident. */
enum { CONVINCING_RUN = 3 };

/* Once `missing` is set, every answer is provisional. */
typedef struct {
    const bp_dp_view *view;
    bp_reader reader;
    size_t missing;
} search;

static bool has(search *s, size_t size) {
    if (size > s->view->size && !s->view->final && s->missing == 0)
        s->missing = size;
    return size <= s->view->size;
}

static uint8_t byte_at(search *s, size_t offset) {
    return has(s, offset + 1) ? bp_peek(&s->reader, offset) : 0;
}

/* The size that a header at `offset` announces, or 0 if none is there. */
static size_t announced_at(search *s, size_t offset) {
    if (!has(s, offset + 1))
        return 0;
    const size_t size = bp_dp_measure(s->view->bytes + offset, s->view->size - offset);
    if (size == 0)
        has(s, s->view->size + 1);
    return size > 1 || byte_at(s, offset) == BP_DP_SHORT_ACK ? size : 0;
}

/* The size of the sound frame at `offset`, or 0. */
static size_t sound_at(search *s, size_t offset) {
    const size_t size = announced_at(s, offset);
    const bool whole = size > 0 && has(s, offset + size);
    return whole && bp_dp_verify(s->view->bytes + offset, size) == BP_DP_SOUND ? size : 0;
}

static bool checked_at(search *s, size_t offset) {
    return bp_dp_is_checked(byte_at(s, offset)) && sound_at(s, offset) > 0;
}

static bool frame_shape_at(search *s, size_t offset) {
    const size_t size = bp_dp_is_checked(byte_at(s, offset)) ? announced_at(s, offset) : 0;
    return size > 0 &&
           (byte_at(s, offset) == BP_DP_SD2 || byte_at(s, offset + size - 1) == BP_DP_END);
}

/* Whether sound frames follow one another from `offset` to at least `goal`, convincingly. */
static bool chain_reaches(search *s, size_t offset, size_t goal) {
    size_t evidence = 0;
    while (offset < goal || evidence < CONVINCING_RUN) {
        if (!has(s, offset + 1))
            return evidence > 0;
        const size_t size = sound_at(s, offset);
        if (size == 0)
            return evidence > 0 && (offset >= goal || evidence > 2 * (size_t)CONVINCING_RUN) &&
                   frame_shape_at(s, offset);
        evidence += bp_dp_is_checked(byte_at(s, offset)) ? CONVINCING_RUN : 1;
        offset += size;
    }
    return true;
}

/* Whether the frame at the front, which announced `size` bytes, may have ended at `offset`. */
static bool may_end_at(search *s, size_t offset, size_t size) {
    const uint8_t type = byte_at(s, offset);
    if (type == BP_DP_TOKEN && byte_at(s, offset + 2) == s->view->holder)
        return true;
    if (type != BP_DP_TOKEN && type != BP_DP_SHORT_ACK)
        return bp_dp_is_checked(type);
    /* It lost one byte, so its end delimiter came early. That must not be its FCS. */
    return offset + 1 == size && byte_at(s, offset - 1) == BP_DP_END &&
           bp_dp_check_of(s->view->bytes, size) != BP_DP_END;
}

static bp_dp_span delimit_damaged(search *s, size_t size) {
    has(s, size);
    for (size_t end = 1; end < size && s->missing == 0 && has(s, end + 1); end++)
        if (may_end_at(s, end, size) && chain_reaches(s, end, size))
            return (bp_dp_span){end == 1 ? BP_DP_SPAN_JUNK : BP_DP_SPAN_DAMAGED, end, true};
    if (!has(s, size))
        return (bp_dp_span){BP_DP_SPAN_DAMAGED, s->view->size, false};
    const bool checked = bp_dp_is_checked(byte_at(s, 0));
    const bool gained_a_byte = checked && byte_at(s, size) == BP_DP_END;
    return (bp_dp_span){BP_DP_SPAN_DAMAGED, size + gained_a_byte, false};
}

/* Whether a header whose frame is not sound is a header all the same. */
static bool is_believable(search *s) {
    return s->view->in_step || byte_at(s, 0) == BP_DP_SD2 ||
           (!s->view->in_junk && frame_shape_at(s, 0));
}

static bp_dp_span delimit(search *s) {
    const bp_dp_span junk = {BP_DP_SPAN_JUNK, 1, false};
    const uint8_t type = byte_at(s, 0);
    const size_t announced = announced_at(s, 0);
    if (announced == 0)
        return junk;
    const bp_dp_span sound = {BP_DP_SPAN_SOUND, announced, true};
    if (sound_at(s, 0) == 0)
        return is_believable(s) ? delimit_damaged(s, announced) : junk;
    if (bp_dp_is_checked(type))
        return sound;
    /* A token that lost a byte would take the next frame's first for an address. */
    for (size_t end = 1; end < announced; end++)
        if (checked_at(s, end) && !chain_reaches(s, announced, 0))
            return (bp_dp_span){end == 1 ? BP_DP_SPAN_JUNK : BP_DP_SPAN_DAMAGED, end, true};
    return s->view->in_step || chain_reaches(s, 0, 0) ? sound : junk;
}

bp_dp_span bp_dp_delimit(const bp_dp_view *view) {
    search s = {.view = view, .reader = bp_reader_of(view->bytes, view->size)};
    const bp_dp_span result = delimit(&s);
    return s.missing > 0 ? (bp_dp_span){BP_DP_SPAN_WAIT, s.missing, false} : result;
}
