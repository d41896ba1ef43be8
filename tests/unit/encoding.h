/* Assertions for codecs whose encoders end with a buffer and its capacity. */
#ifndef TESTS_UNIT_ENCODING_H
#define TESTS_UNIT_ENCODING_H

#include "tests/unit/harness.h"

static inline void assert_bytes(const uint8_t *bytes, size_t size, const char *hex) {
    const hex_bytes expected = from_hex(hex);
    assert_int_equal(size, expected.size);
    assert_memory_equal(bytes, expected.bytes, size);
}

/* `encode`, given its other arguments, writes `hex` where it just fits. With any less room it
 * returns 0 and keeps within that room. */
#define assert_encodes(hex, encode, ...)                                                           \
    do {                                                                                           \
        uint8_t buffer[BP_MAX_FRAME] = {0};                                                        \
        const size_t needed = from_hex(hex).size;                                                  \
        for (size_t room = 0; room < needed; room++) {                                             \
            buffer[room] = 0xA5;                                                                   \
            assert_int_equal(encode(__VA_ARGS__, buffer, room), 0);                                \
            assert_int_equal(buffer[room], 0xA5);                                                  \
        }                                                                                          \
        assert_bytes(buffer, encode(__VA_ARGS__, buffer, needed), hex);                            \
    } while (0)

#endif
