#include "core/utf8.h"
#include "support/duration.h"
#include "tests/unit/test.h"

#include <stdio.h>

#define assert_formats_like_printf(...)                                                            \
    do {                                                                                           \
        char expected[128];                                                                        \
        char actual[128];                                                                          \
        bp_text text = bp_text_in(actual, sizeof actual);                                          \
        (void)snprintf(expected, sizeof expected, __VA_ARGS__);                                    \
        bp_text_add(&text, __VA_ARGS__);                                                           \
        assert_string_equal(actual, expected);                                                     \
    } while (0)

TEST(core_text_formats_as_the_c_library_does) {
    assert_formats_like_printf("%d %u %x %02X %04d %5d", -12, 7U, 255U, 3U, -5, -5);
    assert_formats_like_printf("%lld %llu %zu %ld", (long long)INT64_MIN, ~0ULL, (size_t)9, -1L);
    assert_formats_like_printf("[%-5s|%5s|%.2s|%.*s|%*s] %c%%", "a", "b", "xyz", 1, "pq", 3, "",
                               'z');
}

TEST(core_text_is_cut_between_characters) {
    char buffer[5];
    bp_text text = bp_text_in(buffer, sizeof buffer);
    bp_text_add(&text, "abc%s", "°C");
    assert_string_equal(buffer, "abc");
    assert_true(text.cut);
}

TEST(core_durations_read_as_people_say_them) {
    assert_string_equal(bp_duration(12 * BP_MILLISECOND).text, "12 ms");
    assert_string_equal(bp_duration(28500 * BP_MICROSECOND).text, "28.5 ms");
    assert_string_equal(bp_duration(573 * BP_MICROSECOND).text, "573 µs");
    assert_string_equal(bp_duration(1050 * BP_MILLISECOND).text, "1.05 s");
}

TEST(core_utf8_refuses_overlong_cut_and_surrogate_forms) {
    uint32_t code = 0;
    assert_int_equal(bp_utf8_decode("\xE2\x82\xAC", 3, &code), 3);
    assert_int_equal(code, 0x20AC);
    assert_int_equal(bp_utf8_decode("\xC0\x80", 2, &code), 0);
    assert_int_equal(bp_utf8_decode("\xE2\x82", 2, &code), 0);
    assert_int_equal(bp_utf8_decode("\xED\xA0\x80", 3, &code), 0);
}

TEST(support_durations_take_units_and_either_decimal_mark) {
    bp_time duration = 0;
    assert_true(parse_duration(bp_word_of("2,5"), &duration));
    assert_int_equal(duration, 2500 * BP_MILLISECOND);
    assert_true(parse_duration(bp_word_of("28.5ms"), &duration));
    assert_int_equal(duration, 28500 * BP_MICROSECOND);
    assert_false(parse_duration(bp_word_of("-1"), &duration));
    assert_false(parse_duration(bp_word_of("1d"), &duration));
    assert_false(parse_duration(bp_word_of("99999999999999999999"), &duration));
}
