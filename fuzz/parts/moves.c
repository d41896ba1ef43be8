#include "fuzz/parts/moves.h"

#include "fuzz/parts/target.h"
#include "support/memory.h"

enum { MANTISSA_BITS = 12, MOST_MANTISSA = 0xFFF, MOST_EXPONENT = 15, LEAP_BITS = 20 };
enum { STRETCH = 33, COUNTED = 64, CHUNK_FLAGS = 0x7F, ALL_MARKS = 0x07 };

bp_reader moves_preamble(bp_reader *in) {
    const uint8_t *start = in->bytes + in->offset;
    const uint8_t *mark = memmem(start, bp_remaining(in), MOVE_MARK, MARK_BYTES);
    const size_t size = mark ? (size_t)(mark - start) : bp_remaining(in);
    return bp_reader_of(bp_read_bytes(in, size), size);
}

static uint8_t *read_marks(bp_reader bytes, size_t size, uint8_t tweaks) {
    if (!(tweaks & (TWEAK_MARKS | TWEAK_NINTH)))
        return NULL;
    uint8_t *marks = allocate(size);
    for (size_t i = 0; tweaks & TWEAK_MARKS && i < size; i++)
        marks[i] = bp_peek(&bytes, bytes.size / 2 + i) & ALL_MARKS;
    if (tweaks & TWEAK_NINTH)
        marks[0] |= BP_MARK_NINTH;
    return marks;
}

static void fill_chunk(move *made, bp_reader bytes, const bp_protocol *protocol) {
    const size_t once = made->tweaks & TWEAK_MARKS ? bytes.size / 2 : bytes.size;
    const size_t size = made->tweaks & TWEAK_STRETCH && once < 256 ? STRETCH * once : once;
    if (size == 0 || !bytes.bytes)
        return;
    uint8_t *copy = reallocate(NULL, size, 1);
    for (size_t at = 0; at < size; at += once)
        memcpy(copy + at, bytes.bytes, once);
    if (made->tweaks & TWEAK_SEAL && protocol->seal && made->kind <= FROM_DEVICE)
        protocol->seal(copy, size);
    made->chunk.bytes = copy;
    made->chunk.size = size;
    made->chunk.marks = read_marks(bytes, size, made->tweaks);
    if (size > BP_MAX_FRAME)
        made->chunk.flags &= ~(uint32_t)(BP_CHUNK_WHOLE | BP_CHUNK_JUNK);
}

static bool has_room(const moves *list) {
    return list->count < MOST_MOVES && list->bytes < MOST_MOVED_BYTES;
}

static void add(moves *list, move made) {
    const bp_time before = list->count > 0 ? list->items[list->count - 1].chunk.time : MOVES_EPOCH;
    const bp_time time = before + (made.tweaks & TWEAK_BACKWARDS ? -made.pause : made.pause);
    made.chunk.time = time < 0 ? 0 : bp_earlier(time, BP_TIME_MAX);
    list->bytes += made.chunk.size;
    list->items[list->count++] = made;
}

static void repeat(moves *list, size_t period, size_t times) {
    for (size_t i = 0; period <= list->count && i < period * times && has_room(list); i++) {
        move copy = list->items[list->count - period];
        copy.chunk.bytes = tight_copy(copy.chunk.bytes, copy.chunk.size);
        if (copy.chunk.marks)
            copy.chunk.marks = tight_copy(copy.chunk.marks, copy.chunk.size);
        add(list, copy);
    }
}

static bp_time read_pause(bp_reader *in, uint8_t tweaks) {
    const uint32_t word = bp_read_be(in, 2);
    const uint32_t exponent = (word >> MANTISSA_BITS) + (tweaks & TWEAK_LEAP ? LEAP_BITS : 0U);
    return ((bp_time)(word & MOST_MANTISSA) << exponent) * BP_MICROSECOND;
}

static void add_counting(moves *list, move made, bp_reader bytes, size_t place,
                         const bp_protocol *protocol) {
    uint8_t *counted = tight_copy(bytes.bytes, bytes.size);
    for (size_t i = 0; bytes.size > 0 && i < COUNTED && has_room(list); i++) {
        fill_chunk(&made, bp_reader_of(counted, bytes.size), protocol);
        add(list, made);
        counted[place % bytes.size]++;
    }
    free(counted);
}

void moves_read(moves *list, bp_reader *in, const bp_protocol *protocol) {
    list->count = list->bytes = 0;
    while (has_room(list) && bp_read_bytes(in, MARK_BYTES)) {
        move made = {.kind = (move_kind)(bp_read_u8(in) % MOVE_KINDS)};
        made.chunk.flags = bp_read_u8(in) & CHUNK_FLAGS;
        made.tweaks = bp_read_u8(in);
        const size_t counting_place = bp_peek(in, 1);
        made.pause = read_pause(in, made.tweaks);
        made.chunk.from = (bp_side)(made.kind % AGAIN);
        made.chunk.port = made.tweaks & TWEAK_SECOND_PORT ? BP_SECOND_PORT : 0;
        const bp_reader bytes = moves_preamble(in);
        if (made.kind == AGAIN) {
            repeat(list, made.chunk.flags, made.tweaks);
        } else if (made.tweaks & TWEAK_COUNT) {
            add_counting(list, made, bytes, counting_place, protocol);
        } else {
            fill_chunk(&made, bytes, protocol);
            add(list, made);
        }
    }
}

void moves_free(moves *list) {
    for (size_t i = 0; i < list->count; i++) {
        free((void *)list->items[i].chunk.bytes);
        free((void *)list->items[i].chunk.marks);
    }
}

void move_write(bp_writer *out, const move *written) {
    bp_time mantissa = (written->pause + BP_MICROSECOND - 1) / BP_MICROSECOND;
    uint32_t exponent = 0;
    for (; mantissa > MOST_MANTISSA && exponent < MOST_EXPONENT; exponent++)
        mantissa = (mantissa + 1) / 2;
    bp_write_bytes(out, (const uint8_t *)MOVE_MARK, MARK_BYTES);
    bp_write_u8(out, written->kind);
    bp_write_u8(out, written->chunk.flags);
    bp_write_u8(out, written->tweaks);
    bp_write_be(out, exponent << MANTISSA_BITS | (uint32_t)bp_earlier(mantissa, MOST_MANTISSA), 2);
    bp_write_bytes(out, written->chunk.bytes, written->chunk.size);
    if (written->tweaks & TWEAK_MARKS)
        bp_write_bytes(out, written->chunk.marks, written->chunk.size);
}
