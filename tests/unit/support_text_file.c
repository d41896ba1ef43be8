#include "support/text_file.h"
#include "tests/unit/harness.h"

#include <stdlib.h>

static void assert_decodes(const char *hex, const char *expected) {
    const hex_bytes file = from_hex(hex);
    failure why = {""};
    char *text = text_file_decode("f", file.bytes, file.size, &why);
    assert_string_equal(text ? text : why.text, expected);
    free(text);
}

TEST(support_text_files_read_alike_in_every_unicode_form) {
    assert_decodes("EF BB BF 61 C2 B0 0D 0A 62", "a°\nb");
    assert_decodes("FF FE 61 00 B0 00 0D 00 0A 00 62 00", "a°\nb");
    assert_decodes("00 61 00 B0 00 0D 00 62", "a°\nb");
    assert_decodes("FE FF 20 AC D8 3D DE 00", "€😀");
    assert_decodes("FF FE 00 00 61 00 00 00 0A 00 00 00", "a\n");
    assert_decodes("00 00 00 61 00 00 00 62", "ab");
}

TEST(support_text_files_keep_blank_lines_and_the_lack_of_a_last_ending) {
    assert_decodes("0D 0A 0D 0A 61 0A 0D 0A 0A 0D 0D 62", "\n\na\n\n\n\n\nb");
    assert_decodes("EF BB BF", "");
}

TEST(support_text_files_name_the_line_that_would_need_a_guess) {
    assert_decodes("61 0D 0A B0 43", "f:2: byte B0 is not UTF-8 text; save the file as UTF-8");
    assert_decodes("61 62 63 0A 64 00 65 66", "f:2: a NUL character; this is not a text file");
    assert_decodes("FF FE 61 00 0A 00 62", "f:2: this UTF-16 text ends inside a character");
}
