#include "support/escape.h"
#include "support/numbers.h"
#include "tests/unit/harness.h"

#include <stdio.h>

static output out;

static const char *printed(void) {
    out.buffer[out.size] = '\0';
    out.size = 0;
    return out.buffer;
}

TEST(support_numbers_print_as_the_c_library_prints_them) {
    uint64_t seed = 1;
    for (int i = 0; i < 2000; i++) {
        const uint64_t bits = (uint64_t)random_below(&seed, UINT32_MAX) << 32 | (uint32_t)i;
        const int64_t number = (int64_t)bits / (INT64_C(1) << i % 63);
        char expected[32];
        (void)snprintf(expected, sizeof expected, "%*lld", i % 12, (long long)number);
        put_number(&out, number, (size_t)i % 12);
        assert_string_equal(printed(), expected);
    }
}

TEST(support_seconds_have_the_decimals_that_they_need) {
    put_seconds(&out, 0);
    assert_string_equal(printed(), "0.0");
    put_seconds(&out, -12500 * BP_MICROSECOND);
    assert_string_equal(printed(), "-0.0125");
    put_seconds(&out, 100 * BP_SECOND + 1);
    assert_string_equal(printed(), "100.000000001");
    put_aligned_seconds(&out, 12 * BP_SECOND + 500999, 11);
    assert_string_equal(printed(), "  12.000500");
}

TEST(support_escapes_do_not_depend_on_the_place_in_a_long_text) {
    for (escape_style style = ESCAPE_TERMINAL; style <= ESCAPE_CSV; style++) {
        for (int byte = 1; byte < 256; byte++) {
            char alone[16];
            output_escaped(&out, style, (const char[]){(char)byte, '\0'});
            (void)snprintf(alone, sizeof alone, "%.15s", printed());
            for (int place = 0; place < 19; place++) {
                char text[] = "~~~~~~~~~~~~~~~~~~~";
                char expected[64];
                (void)snprintf(expected, sizeof expected, "%.*s%s%s", place, text, alone,
                               text + place + 1);
                text[place] = (char)byte;
                output_escaped(&out, style, text);
                assert_string_equal(printed(), expected);
            }
        }
    }
}
