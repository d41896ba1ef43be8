/* Properties of framing and detection, on generated traffic. */
#include "tests/unit/sikonetz_traffic.h"

#include "support/memory.h"

#include <string.h>

typedef enum { AT_ONCE, SINGLE_BYTES, CUTS_OF_32, BATCHES_OF_16_MS, CHUNKINGS } chunking;

typedef struct {
    size_t start, size;
    bp_side from;
    bool intact;
    size_t findings;
} piece;

typedef struct {
    const traffic *input;
    piece *pieces;
    size_t count;
    size_t bytes;
} outcome;

static void keep_piece(void *context, const bp_message *m) {
    outcome *result = context;
    assert_memory_equal(m->wire.bytes, result->input->bytes + result->bytes, m->wire.size);
    *APPEND(result->pieces, result->count) = (piece){
        result->bytes, m->wire.size, m->wire.from,
        m->layer != &bp_unframed_layer && !(m->flags & BP_MESSAGE_DAMAGED), m->finding_count};
    result->bytes += m->wire.size;
}

static size_t end_of_chunk(const traffic *input, size_t start, chunking cut) {
    const bp_time batch = 16 * BP_MILLISECOND;
    size_t end = start + 1;
    while (end < input->size && cut != SINGLE_BYTES && !(cut == CUTS_OF_32 && end % 32 == 0) &&
           !(cut == BATCHES_OF_16_MS && input->times[end] / batch != input->times[start] / batch))
        end++;
    return end;
}

/* Also asserts that the bytes that come out are those that went in. */
static outcome decode(generation kind, const traffic *input, chunking cut, size_t skipped) {
    const bp_protocol *protocol = bp_protocol_named(generation_protocols[kind]);
    outcome result = {.input = input, .bytes = skipped};
    bp_sink *sink = allocate(sizeof *sink);
    void *monitor = allocate(protocol->monitor_size);
    bp_sink_init(sink, 0, keep_piece, &result);
    protocol->monitor_init(monitor, &(bp_monitor_config){.tolerance = 60 * BP_MILLISECOND});
    for (size_t start = skipped, end; start < input->size; start = end) {
        end = end_of_chunk(input, start, cut);
        const bp_chunk chunk = {.time = input->times[end - 1],
                                .bytes = input->bytes + start,
                                .size = end - start,
                                .flags = end == input->size ? BP_CHUNK_END : 0};
        protocol->monitor_feed(monitor, &chunk, sink);
    }
    assert_int_equal(result.bytes, input->size);
    free(monitor);
    free(sink);
    return result;
}

static size_t count_lost(const outcome *result) {
    size_t lost = 0, at = 0;
    for (size_t i = 0; i < result->input->sound_count; i++) {
        while (at + 1 < result->count && result->pieces[at].start < result->input->sound[i].start)
            at++;
        const piece *found = &result->pieces[at];
        lost += found->start != result->input->sound[i].start ||
                found->size != result->input->sound[i].size || !found->intact;
    }
    return lost;
}

static void assert_read_as_sent(const outcome *result) {
    assert_int_equal(result->count, result->input->sound_count);
    for (size_t i = 0; i < result->count; i++) {
        assert_int_equal(result->pieces[i].size, result->input->sound[i].size);
        assert_int_equal(result->pieces[i].from, result->input->sound[i].from);
        assert_int_equal(result->pieces[i].findings, 0);
    }
}

static void assert_every_chunking_reads_as_sent(mishap harm) {
    for (generation kind = 0; kind < GENERATIONS; kind++) {
        traffic *input = make_traffic(kind, harm, 1500, 1 + kind);
        for (chunking cut = 0; cut < CHUNKINGS; cut++) {
            const outcome result = decode(kind, input, cut, 0);
            assert_read_as_sent(&result);
            free(result.pieces);
        }
        free(input);
    }
}

TEST(sikonetz_every_chunking_gives_the_telegrams_that_were_sent) {
    assert_every_chunking_reads_as_sent(UNHARMED);
}

TEST(sikonetz_data_that_holds_a_valid_check_is_not_taken_for_a_telegram) {
    assert_every_chunking_reads_as_sent(TELEGRAMS_IN_THE_DATA);
}

static void assert_recovery(mishap harm, size_t exchanges) {
    for (generation kind = 0; kind < GENERATIONS; kind++) {
        traffic *input = make_traffic(kind, harm, exchanges, 7 + kind);
        for (chunking cut = CUTS_OF_32; cut < CHUNKINGS; cut++) {
            const outcome result = decode(kind, input, cut, 0);
            const size_t lost = count_lost(&result);
            print_message("# %s: %zu of %zu sound telegrams lost\n", generation_protocols[kind],
                          lost, input->sound_count);
            assert_true(lost * 1000 <= input->sound_count);
            free(result.pieces);
        }
        free(input);
    }
}

TEST(sikonetz_recovers_999_in_1000_telegrams_when_one_in_100_is_damaged) {
    assert_recovery(ONE_IN_A_HUNDRED_DAMAGED, 12000);
}

TEST(sikonetz_recovers_999_in_1000_telegrams_with_a_stray_byte_after_each) {
    assert_recovery(STRAY_BYTE_AFTER_EACH, 3000);
}

TEST(sikonetz_recovers_999_in_1000_telegrams_with_a_zero_byte_after_each) {
    assert_recovery(ZERO_BYTE_AFTER_EACH, 3000);
}

TEST(sikonetz_recovers_999_in_1000_telegrams_between_runs_of_zeros) {
    assert_recovery(RUNS_OF_ZEROS, 3000);
}

TEST(sikonetz_a_capture_may_start_at_any_byte) {
    for (generation kind = 0; kind < GENERATIONS; kind++) {
        traffic *input = make_traffic(kind, UNHARMED, 20, 3);
        for (size_t skipped = 1, cut_off = 0; skipped < 100; skipped++) {
            cut_off += input->sound[cut_off].start < skipped;
            const outcome result = decode(kind, input, AT_ONCE, skipped);
            assert_int_equal(count_lost(&result), cut_off);
            free(result.pieces);
        }
        free(input);
    }
}

TEST(sikonetz_a_repeated_xor_telegram_is_not_read_from_its_second_or_third_byte) {
    static const char *const starts[] = {"16 91", "91", "87 16 91 91"};
    for (size_t i = 0; i < BP_COUNT(starts); i++) {
        watch *w = watch_start("sikonetz3", NULL);
        watch_hex(w, 0, BP_UNKNOWN_SIDE, starts[i]);
        for (int repeat = 0; repeat < 20; repeat++)
            watch_hex(w, 0, BP_UNKNOWN_SIDE, "87 16 91");
        watch_flags(w, 0, BP_CHUNK_END);
        for (size_t last = 1; last <= 20; last++)
            assert_string_equal(w->messages[w->count - last].bytes, "87 16 91");
        watch_free(w);
    }
}

static bp_detection detect(const uint8_t *bytes, size_t size, bp_parity parity) {
    const bp_chunk chunk = {.bytes = bytes, .size = size};
    return bp_detect(&(bp_sample){&chunk, 1, {.parity = parity}}, BP_SERIAL);
}

TEST(sikonetz_is_detected_from_two_dozen_exchanges_even_damaged_ones) {
    for (uint64_t seed = 1; seed <= 60; seed++) {
        const generation kind = (generation)(seed % GENERATIONS);
        traffic *input = make_traffic(kind, (mishap)(seed / GENERATIONS % 5), 24, seed);
        const bp_detection found = detect(input->bytes + 1, input->size - 1, BP_PARITY_UNKNOWN);
        assert_true(found.score >= BP_SURE);
        assert_string_equal(found.best->name, generation_protocols[kind]);
        assert_null(found.rival);
        if (kind == WITH_XOR)
            assert_string_equal(detect(input->bytes, input->size, BP_PARITY_EVEN).best->name,
                                "sikonetz-fb");
        free(input);
    }
}

static void assert_unclaimed(const uint8_t *bytes, size_t size) {
    const bp_chunk chunk = {.bytes = bytes, .size = size};
    for (generation kind = 0; kind < GENERATIONS; kind++)
        assert_int_equal(
            bp_protocol_named(generation_protocols[kind])->recognise(&(bp_sample){&chunk, 1, {0}}),
            0);
}

TEST(sikonetz_claims_neither_noise_nor_constant_bytes_nor_other_protocols) {
    static const char *const foreign[] = {
        "10 08 02 49 53 16 10 02 08 00 0A 16 DC 02 02 68 05 05 68 88 82 6D 3C 3E F1 16 E5",
        "01 03 00 00 00 0A C5 CD 01 03 02 00 00 B8 44",
        "05 06 49 31 32 00 00 00 05 01 49",
        "24 45 48 65 6C 6C 6F 0D",
    };
    uint8_t bytes[600];
    for (uint64_t seed = 1; seed <= 256; seed++) {
        memset(bytes, (uint8_t)seed, sizeof bytes);
        assert_unclaimed(bytes, sizeof bytes);
        uint64_t noise = seed;
        for (size_t i = 0; i < sizeof bytes; i++)
            bytes[i] = (uint8_t)random_below(&noise, 256);
        assert_unclaimed(bytes, 40 + 2 * seed);
    }
    for (size_t i = 0; i < BP_COUNT(foreign); i++) {
        const hex_bytes once = from_hex(foreign[i]);
        for (size_t at = 0; at < sizeof bytes; at++)
            bytes[at] = once.bytes[at % once.size];
        assert_unclaimed(bytes, sizeof bytes);
    }
}
