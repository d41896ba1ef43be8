/* The search hears a simulated UART, which samples the bits of one line with another's settings. */
#include "analyzer/recording/autobaud.h"
#include "tests/unit/harness.h"

#include <string.h>

enum { MOST_BITS = 1024, IDLE_BITS = 40, MOST_WORDS = 4096, MOST_ROUNDS = 40000 };

/* Two PROFIBUS status requests with their replies, and a token. */
static const char profibus[] = "10 08 02 49 53 16 10 02 08 00 0A 16 10 09 02 49 54 16 "
                               "10 02 09 00 0B 16 DC 02 02";

/* SIKONETZ asks station 7 for its position, with CRC and with XOR. */
enum { REQUEST_BYTES = 4 };
static const char with_crc[] = "87 16 F0 F8 07 16 03 02 00 64 D8";
static const char with_xor[] = "87 16 91 07 16 03 02 00 10";

static const char foreign[] = "A7 3C 91 5E 77 C1 2B 9D 4E E3 B8 61 F4 8A 35 D2 6F 19 AC 53 CE 27";

typedef struct {
    bool levels[MOST_BITS];
    size_t count;
    uint32_t baud;
} waveform;

static bool parity_bit(bp_parity parity, unsigned byte) {
    return parity != BP_PARITY_NINTH && __builtin_parity(byte) == (parity == BP_PARITY_EVEN);
}

static waveform transmit(const char *hex, bp_line line) {
    const hex_bytes data = from_hex(hex);
    waveform wire = {.baud = line.baud};
    memset(wire.levels, true, sizeof wire.levels);
    for (size_t i = 0; i < data.size; i++) {
        wire.levels[wire.count++] = false;
        for (size_t bit = 0; bit < 8; bit++)
            wire.levels[wire.count++] = data.bytes[i] >> bit & 1;
        if (line.parity != BP_PARITY_NONE)
            wire.levels[wire.count++] = line.parity == BP_PARITY_NINTH
                                            ? i == 0 || i == REQUEST_BYTES
                                            : parity_bit(line.parity, data.bytes[i]);
        wire.count++;
    }
    wire.count += IDLE_BITS;
    return wire;
}

/* The level in the middle of the receiver's nth bit, counted from an edge. */
static bool sample(const waveform *wire, size_t edge, uint32_t baud, size_t nth) {
    const uint64_t at = edge + (2 * nth + 1) * (uint64_t)wire->baud / (2 * (uint64_t)baud);
    return at >= wire->count || wire->levels[at];
}

static size_t receive(const waveform *wire, bp_line line, uint8_t *bytes, uint8_t *marks) {
    const size_t stop = line.parity == BP_PARITY_NONE ? 9 : 10;
    size_t count = 0;
    for (size_t edge = 0; edge < wire->count; edge++) {
        if (wire->levels[edge] || (edge > 0 && !wire->levels[edge - 1]))
            continue;
        unsigned byte = 0;
        for (size_t bit = 0; bit < 8; bit++)
            byte |= (unsigned)sample(wire, edge, line.baud, 1 + bit) << bit;
        const bool wrong =
            !sample(wire, edge, line.baud, stop) ||
            (stop == 10 && sample(wire, edge, line.baud, 9) != parity_bit(line.parity, byte));
        bytes[count] = (uint8_t)byte;
        marks[count++] = !wrong                           ? 0
                         : line.parity == BP_PARITY_NINTH ? BP_MARK_NINTH
                                                          : BP_MARK_PARITY;
        edge += stop * wire->baud / line.baud;
    }
    return count;
}

typedef struct {
    autobaud_step step;
    bp_line line;
    size_t kept;
} outcome;

/* In rounds of 100 ms: the traffic begins after `silent` and comes once in `period`. The port
 * refuses above `fastest`.
 */
static outcome search_for(const char *hex, bp_line truth, line_clues clues, bp_time silent,
                          bp_time period, uint32_t fastest) {
    const waveform wire = transmit(hex, truth);
    autobaud *search = autobaud_start(clues, 0);
    outcome result = {.step = AUTOBAUD_LISTENING};
    for (bp_time round = 0; round < MOST_ROUNDS && result.step < AUTOBAUD_FOUND; round++) {
        uint8_t bytes[MOST_WORDS];
        uint8_t marks[MOST_WORDS];
        bp_chunk chunk = {.time = round * 100 * BP_MILLISECOND, .bytes = bytes, .marks = marks};
        while (autobaud_line(search).baud > fastest)
            assert_true(autobaud_refuse(search, chunk.time));
        const bp_line line = autobaud_line(search);
        chunk.size = round < silent || round % period != 0 ? 0 : receive(&wire, line, bytes, marks);
        chunk.flags = line.parity == BP_PARITY_NINTH ? BP_CHUNK_NINTH : 0;
        result.step = autobaud_hear(search, &chunk);
    }
    result.line = autobaud_line(search);
    result.kept = autobaud_sample(search).count;
    autobaud_free(search);
    return result;
}

static void assert_outcome(outcome result, autobaud_step step, bp_line line) {
    assert_int_equal(result.line.baud, line.baud);
    assert_int_equal(result.line.parity, line.parity);
    assert_int_equal(result.step, step);
    assert_true(result.kept > 0);
}

static const line_clues no_clues = {.medium = BP_SERIAL};

TEST(autobaud_finds_every_profibus_rate_and_its_parity) {
    static const uint32_t rates[] = {9600,   19200,   45450,   93750,   187500,
                                     500000, 1500000, 3000000, 6000000, 12000000};
    for (size_t i = 0; i < BP_COUNT(rates); i++) {
        const bp_line truth = {.baud = rates[i], .parity = BP_PARITY_EVEN};
        assert_outcome(search_for(profibus, truth, no_clues, 0, 1, UINT32_MAX), AUTOBAUD_FOUND,
                       truth);
    }
}

TEST(autobaud_tells_nine_bits_from_parity_and_from_none) {
    static const struct {
        const char *traffic;
        bp_line line;
    } buses[] = {
        {with_crc, {19200, BP_PARITY_NINTH, false}},
        {with_crc, {115200, BP_PARITY_NINTH, false}},
        {with_crc, {19200, BP_PARITY_NONE, false}},
        {with_crc, {2400, BP_PARITY_NONE, false}},
        {with_xor, {19200, BP_PARITY_NONE, false}},
        {with_xor, {19200, BP_PARITY_EVEN, false}},
        {"48 65 6C 6C 6F 20 24 46 31 77 6F 72 6C 64 24 46 30 0D", {9600, BP_PARITY_NONE, false}},
    };
    for (size_t i = 0; i < BP_COUNT(buses); i++)
        assert_outcome(search_for(buses[i].traffic, buses[i].line, no_clues, 0, 1, UINT32_MAX),
                       AUTOBAUD_FOUND, buses[i].line);
}

TEST(autobaud_waits_for_a_bus_that_starts_late) {
    const bp_line truth = {.baud = 45450, .parity = BP_PARITY_EVEN};
    for (bp_time silent = 1; silent < 1500; silent += 97)
        assert_outcome(search_for(profibus, truth, no_clues, silent, 1, UINT32_MAX), AUTOBAUD_FOUND,
                       truth);
}

TEST(autobaud_finds_a_bus_that_speaks_twice_a_minute) {
    const bp_line truth = {.baud = 500000, .parity = BP_PARITY_EVEN};
    assert_outcome(search_for(profibus, truth, no_clues, 1, 307, UINT32_MAX), AUTOBAUD_FOUND,
                   truth);
}

TEST(autobaud_never_settles_on_a_silent_bus) {
    const bp_line truth = {.baud = 9600, .parity = BP_PARITY_EVEN};
    assert_true(search_for(profibus, truth, no_clues, MOST_ROUNDS, 1, UINT32_MAX).step <
                AUTOBAUD_FOUND);
}

TEST(autobaud_finds_the_parity_at_a_rate_that_the_user_gives) {
    const bp_line truth = {.baud = 31250, .parity = BP_PARITY_EVEN};
    const line_clues rate = {.medium = BP_SERIAL, .line.baud = 31250};
    assert_outcome(search_for(profibus, truth, rate, 0, 1, UINT32_MAX), AUTOBAUD_FOUND, truth);
}

TEST(autobaud_settles_on_the_cleanest_line_for_a_foreign_bus_and_a_slow_adapter) {
    const bp_line truth = {.baud = 93750, .parity = BP_PARITY_EVEN};
    assert_outcome(search_for(foreign, truth, no_clues, 0, 1, 187500), AUTOBAUD_GUESSED, truth);
}
