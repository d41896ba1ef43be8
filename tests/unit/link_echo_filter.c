#include "link/echo_filter.h"
#include "tests/unit/harness.h"

#include <string.h>

/* A frame that is sent, what is read after it, and what must be left of that. */
typedef struct {
    const char *sent;
    const char *read;
    const char *left;
} exchange;

#define EXCHANGES(...) ((const exchange[]){__VA_ARGS__, {0}})

static bp_chunk chunk_of(const hex_bytes *data) {
    return (bp_chunk){.bytes = data->bytes, .size = data->size};
}

/* Each bit of `cuts` ends a chunk after one byte. An empty chunk follows each. */
static void assert_exchange(echo_filter *filter, exchange step, uint32_t cuts) {
    const hex_bytes sent = from_hex(step.sent);
    const hex_bytes read = from_hex(step.read);
    const bp_chunk frame = chunk_of(&sent);
    echo_filter_sent(filter, &frame);
    hex_bytes left = {0};
    for (size_t start = 0, end = 1; end <= read.size; end++) {
        if (end < read.size && !(cuts >> (end - 1) & 1))
            continue;
        const bp_chunk piece = {.bytes = read.bytes + start, .size = end - start};
        const bp_chunk rest = echo_filter_remove(filter, &piece);
        memcpy(left.bytes + left.size, rest.bytes, rest.size);
        left.size += rest.size;
        assert_int_equal(echo_filter_remove(filter, &(bp_chunk){0}).size, 0);
        start = end;
    }
    char buffer[64];
    bp_text text = bp_text_in(buffer, sizeof buffer);
    bp_text_hex(&text, left.bytes, left.size);
    assert_string_equal(buffer, step.left);
}

enum { CHUNKINGS = 1 << 7 }; /* of up to eight bytes */

static void assert_in_any_chunks(echo_mode mode, const exchange *steps, echo_mode final_mode) {
    for (uint32_t cuts = 0; cuts < CHUNKINGS; cuts++) {
        echo_filter filter = {.mode = mode};
        for (const exchange *step = steps; step->sent; step++)
            assert_exchange(&filter, *step, cuts);
        assert_int_equal(filter.mode, final_mode);
        echo_filter_free(&filter);
    }
}

TEST(echo_once_learnt_is_removed_but_an_equal_acknowledgement_stays) {
    assert_in_any_chunks(ECHO_AUTO,
                         EXCHANGES({"87 16 91", "87 16 91 07 16", "07 16"},
                                   {"81 32 B3", "81 32 B3 81 32 B3", "81 32 B3"}),
                         ECHO_ON);
}

TEST(echo_a_reply_that_starts_like_its_request_loses_no_byte) {
    assert_in_any_chunks(ECHO_AUTO,
                         EXCHANGES({"00 01 20 00 00", "00 01 20 00 01 02", "00 01 20 00 01 02"},
                                   {"81 32 B3", "81 32 B3", "81 32 B3"}),
                         ECHO_OFF);
}

TEST(echo_is_not_ruled_out_by_bytes_that_come_before_any_frame) {
    assert_in_any_chunks(ECHO_AUTO, EXCHANGES({"", "01 02", "01 02"}, {"03", "03 04", "04"}),
                         ECHO_ON);
}

TEST(echo_may_come_after_further_frames_were_sent) {
    const exchange *late =
        EXCHANGES({"01 02", "01", ""}, {"03", "", ""}, {"04", "02 03 04 05", "05"});
    assert_in_any_chunks(ECHO_AUTO, late, ECHO_ON);
    assert_in_any_chunks(ECHO_ON, late, ECHO_ON);
    assert_in_any_chunks(ECHO_COUNT, late, ECHO_COUNT);
}

TEST(echo_on_stops_at_the_damage_and_recovers_with_the_next_frame) {
    assert_in_any_chunks(
        ECHO_ON, EXCHANGES({"01 02 03", "01 FF 02 03", "FF 02 03"}, {"04 05", "04 05 06", "06"}),
        ECHO_ON);
}

TEST(echo_that_is_counted_goes_even_if_damaged) {
    assert_in_any_chunks(ECHO_COUNT, EXCHANGES({"01 02 03", "01 FF 03 04", "04"}, {"", "05", "05"}),
                         ECHO_COUNT);
}

TEST(echo_off_removes_nothing) {
    assert_in_any_chunks(ECHO_OFF, EXCHANGES({"01 02", "01 02 03", "01 02 03"}), ECHO_OFF);
}

TEST(echo_marks_stay_with_their_bytes) {
    const uint8_t bytes[] = {1, 2, 9};
    const uint8_t marks[] = {0, 0, 1};
    for (echo_mode mode = ECHO_AUTO; mode <= ECHO_WARN; mode++) {
        echo_filter filter = {.mode = mode};
        const size_t sent = mode == ECHO_AUTO ? 3 : 2;
        echo_filter_sent(&filter, &(bp_chunk){.bytes = (const uint8_t[]){1, 2, 3}, .size = sent});
        (void)echo_filter_remove(&filter, &(bp_chunk){.bytes = bytes, .marks = marks, .size = 1});
        const bp_chunk rest = echo_filter_remove(
            &filter, &(bp_chunk){.time = 5, .bytes = bytes + 1, .marks = marks + 1, .size = 2});
        assert_int_equal(rest.time, 5);
        assert_in_range(rest.size, 1, 3);
        assert_memory_equal(rest.bytes, bytes + 3 - rest.size, rest.size);
        assert_memory_equal(rest.marks, marks + 3 - rest.size, rest.size);
        echo_filter_free(&filter);
    }
}

static void count_lines(void *context, const char *bytes, size_t size) {
    *(size_t *)context += memchr(bytes, '\n', size) != NULL;
}

static size_t warnings_in(echo_filter *filter, exchange step, int times, uint32_t cuts) {
    static size_t lines;
    lines = 0;
    divert_log(count_lines, &lines);
    for (int i = 0; i < times; i++)
        assert_exchange(filter, step, cuts);
    divert_log(NULL, NULL);
    return lines;
}

TEST(echo_that_nobody_announced_stays_and_is_named_once_after_ten_frames_in_a_row) {
    const exchange echoed = {"01 02", "01 02 03", "01 02 03"};
    const exchange other = {"01 02", "01 01 02", "01 01 02"};
    for (uint32_t cuts = 0; cuts < 4; cuts++) {
        echo_filter filter = {.mode = ECHO_WARN};
        assert_int_equal(warnings_in(&filter, echoed, 9, cuts), 0);
        assert_int_equal(warnings_in(&filter, other, 1, cuts), 0);
        assert_int_equal(warnings_in(&filter, echoed, 9, cuts), 0);
        assert_int_equal(warnings_in(&filter, echoed, 1, cuts), 1);
        assert_int_equal(warnings_in(&filter, other, 1, cuts), 0);
        assert_int_equal(warnings_in(&filter, echoed, 20, cuts), 0);
        echo_filter_free(&filter);
    }
}
