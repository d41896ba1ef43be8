#include "core/record.h"
#include "tests/unit/harness.h"

/* The example of docs/formats.md. Every later release must read these bytes. */
#define TAGS "00 0C 00 08 62 75 73 70 72 6F 6F 66 00 00 00 00 "
#define FIXED "01 00 01 04 00 00 4B 00 00 00 4E 20 "
#define OPTIONS "01 00 08 73 69 6B 6F 6E 65 74 7A 02 00 03 01 00 00 "
#define EXAMPLE TAGS "01 14 00 21 " FIXED OPTIONS "87 16 91"

static bp_record_status read_hex(const char *hex, hex_bytes *packet, bp_record *record) {
    *packet = from_hex(hex);
    bp_reader in = bp_reader_of(packet->bytes, packet->size);
    assert_true(bp_record_skip_tags(&in));
    return bp_record_read(&in, record);
}

TEST(core_record_version_1_reads_and_writes_as_documented) {
    hex_bytes packet;
    bp_record record;
    assert_int_equal(read_hex(EXAMPLE, &packet, &record), BP_RECORD_FINE);
    assert_string_equal(record.protocol, "sikonetz");
    assert_int_equal(record.chunk.flags, BP_CHUNK_WHOLE | BP_CHUNK_NINTH);
    assert_int_equal(record.chunk.from, BP_CONTROLLER);
    assert_int_equal(record.line.baud, 19200);
    assert_int_equal(record.line.parity, BP_PARITY_NINTH);
    assert_int_equal(record.tolerance, 20 * BP_MILLISECOND);
    assert_int_equal(record.chunk.size, 3);
    assert_memory_equal(record.chunk.bytes, "\x87\x16\x91", 3);
    assert_memory_equal(record.chunk.marks, "\x01\x00\x00", 3);

    uint8_t bytes[128];
    bp_writer out = bp_writer_in(bytes, sizeof bytes);
    bp_record_write(&out, &record);
    assert_int_equal(out.size, packet.size);
    assert_memory_equal(bytes, packet.bytes, packet.size);
}

TEST(core_record_skips_unknown_options_unless_they_are_critical) {
    hex_bytes packet;
    bp_record record;
    assert_int_equal(read_hex(TAGS "01 00 00 14 " FIXED "7F 00 01 AA E5", &packet, &record),
                     BP_RECORD_FINE);
    assert_int_equal(record.chunk.size, 1);
    assert_int_equal(read_hex(TAGS "01 00 00 14 " FIXED "80 00 01 AA E5", &packet, &record),
                     BP_RECORD_TOO_NEW);
    assert_int_equal(read_hex(TAGS "02", &packet, &record), BP_RECORD_TOO_NEW);
}

TEST(core_record_tells_truncated_from_damaged) {
    hex_bytes packet;
    bp_record record;
    assert_int_equal(read_hex(TAGS "01 14 00 21 " FIXED, &packet, &record), BP_RECORD_TRUNCATED);
    assert_int_equal(read_hex(TAGS "01 14 00 21 " FIXED OPTIONS "87 16", &packet, &record),
                     BP_RECORD_INVALID);
    assert_int_equal(read_hex(TAGS "01 14 00 03 " FIXED, &packet, &record), BP_RECORD_INVALID);
}
