#include "link/control/command_lines.h"
#include "tests/unit/harness.h"

#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

TEST(control_answers_are_one_line_and_read_back_the_same) {
    char line_buffer[64];
    char answer_buffer[64];
    bp_text line = bp_text_in(line_buffer, sizeof line_buffer);
    bp_text answer = bp_text_in(answer_buffer, sizeof answer_buffer);
    control_encode(&line, true, " a\\n\nb\\");
    assert_string_equal(line.data, "ok  a\\\\n\\nb\\\\\n");
    line.data[line.size - 1] = '\0';
    assert_int_equal(control_decode(line.data, &answer), CONTROL_OK);
    assert_string_equal(answer.data, " a\\n\nb\\");
}

TEST(control_client_tells_an_answer_from_a_refusal_and_from_nonsense) {
    static const char replies[] = "ok\r\nerror no such display\nokay\n";
    int pair[2];
    char buffer[64];
    failure why;
    bp_text answer = bp_text_in(buffer, sizeof buffer);
    assert_int_equal(socketpair(AF_UNIX, SOCK_STREAM, 0, pair), 0);
    assert_int_equal(write(pair[1], replies, strlen(replies)), strlen(replies));
    control_client *client = control_adopt(pair[0], "observer");
    assert_int_equal(control_ask(client, "a", BP_SECOND, &answer, &why), CONTROL_OK);
    assert_int_equal(control_ask(client, "b", BP_SECOND, &answer, &why), CONTROL_REFUSED);
    assert_string_equal(answer.data, "no such display");
    assert_int_equal(control_ask(client, "c", BP_SECOND, &answer, &why), CONTROL_FAILED);
    assert_contains(why.text, "observer: the answer 'okay'");
    assert_int_equal(control_ask(client, "d", 0, &answer, &why), CONTROL_FAILED);
    assert_contains(why.text, "no answer within");
    assert_int_equal(read(pair[1], buffer, sizeof buffer), 8);
    assert_memory_equal(buffer, "a\nb\nc\nd\n", 8);
    control_disconnect(client);
    close(pair[1]);
}

static const char *command_in(command_lines *lines, const char *bytes, size_t size) {
    for (size_t i = 0; i < size; i++)
        assert_false(command_lines_take(lines, bytes[i]));
    assert_true(command_lines_take(lines, '\n'));
    return lines->flaw ? lines->flaw : lines->line;
}

TEST(control_commands_are_trimmed_and_a_bad_one_does_not_spoil_the_next) {
    static command_lines lines;
    static char long_line[CONTROL_COMMAND_BYTES];
    memset(long_line, 'x', sizeof long_line);
    assert_string_equal(command_in(&lines, "\xEF\xBB\xBF\t press 4 \r", 14), "press 4");
    assert_contains(command_in(&lines, "sh\0ow", 5), "UTF-8");
    assert_contains(command_in(&lines, "\xF8", 1), "UTF-8");
    assert_contains(command_in(&lines, long_line, sizeof long_line), "at most 4095");
    assert_int_equal(strlen(command_in(&lines, long_line, sizeof long_line - 1)), 4095);
}
