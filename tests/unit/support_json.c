/* The expected texts follow the grammar of RFC 8259. */
#include "support/json.h"
#include "tests/unit/test.h"
#include "tests/unit/written.h"

#include <math.h>

static void write_nested(output *out) {
    json_writer json = json_start(out);
    json_object(&json, NULL);
    json_array(&json, "a");
    json_object(&json, NULL);
    json_end(&json);
    json_array(&json, NULL);
    json_end(&json);
    json_object(&json, NULL);
    json_integer(&json, "b", 1);
    json_name(&json, "c", "d");
    json_end(&json);
    json_end(&json);
    json_null(&json, "e");
    json_end(&json);
}

#define NESTED "{\"a\":[{},[],{\"b\":1,\"c\":\"d\"}],\"e\":null}\n"

TEST(support_json_places_commas_and_brackets) {
    write_nested(fresh_output());
    assert_string_equal(written_text(), NESTED);
}

TEST(support_json_is_the_same_wherever_the_buffer_ends) {
    for (size_t room = 0; room <= sizeof NESTED; room++) {
        output *out = fresh_output();
        output_format(out, "%*s", (int)(OUTPUT_BYTES - 1 - room), "");
        output_char(out, ' ');
        write_nested(out);
        assert_string_equal(written_text() + OUTPUT_BYTES - room, NESTED);
    }
}

TEST(support_json_writes_each_kind_of_value) {
    json_writer json = json_start(fresh_output());
    json_array(&json, NULL);
    json_boolean(&json, NULL, true);
    json_boolean(&json, NULL, false);
    json_integer(&json, NULL, INT64_MIN);
    json_unsigned(&json, NULL, UINT64_MAX);
    json_seconds(&json, NULL, 1500 * BP_MICROSECOND);
    json_decimal(&json, NULL, 0.25);
    json_hex(&json, NULL, (const uint8_t[]){0x07, 0xAB}, 2);
    json_string(&json, NULL, "");
    json_end(&json);
    assert_string_equal(written_text(), "[true,false,-9223372036854775808,18446744073709551615,"
                                        "0.0015,0.250000,\"07ab\",\"\"]\n");
}

TEST(support_json_writes_null_for_what_it_cannot_say) {
    json_writer json = json_start(fresh_output());
    json_array(&json, NULL);
    json_string(&json, NULL, NULL);
    json_decimal(&json, NULL, NAN);
    json_decimal(&json, NULL, -INFINITY);
    json_end(&json);
    assert_string_equal(written_text(), "[null,null,null]\n");
}

TEST(support_json_escapes_foreign_keys_and_strings) {
    json_writer json = json_start(fresh_output());
    json_object(&json, NULL);
    json_text(&json, "a", "x\0yz", 3);
    json_foreign_key(&json, "\"\n");
    json_string(&json, NULL, "\\\x1B°\xFF");
    json_null(&json, "b");
    json_end(&json);
    assert_string_equal(written_text(),
                        "{\"a\":\"x\\u0000y\",\"\\\"\\n\":\"\\\\\\u001b°\\\\xFF\",\"b\":null}\n");
}

TEST(support_json_breaks_lines_after_the_comma) {
    json_writer json = json_start(fresh_output());
    json_array(&json, NULL);
    for (int i = 1; i <= 2; i++) {
        json_new_line(&json);
        json_integer(&json, NULL, i);
    }
    json_integer(&json, NULL, 3);
    json_new_line(&json);
    json_end(&json);
    assert_string_equal(written_text(), "[\n1,\n2,3\n]\n");
}

TEST(support_json_gives_each_document_a_line) {
    json_writer json = json_start(fresh_output());
    for (int i = 1; i <= 2; i++) {
        json_object(&json, NULL);
        json_integer(&json, "n", i);
        json_end(&json);
    }
    assert_string_equal(written_text(), "{\"n\":1}\n{\"n\":2}\n");
}
