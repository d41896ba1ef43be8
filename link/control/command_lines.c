#include "link/control/command_lines.h"

#include "core/utf8.h"

#include <string.h>

static bool is_blank(char byte) { return byte == ' ' || byte == '\t' || byte == '\r'; }

static bool is_text(const char *line, size_t size) {
    uint32_t code = 0;
    for (size_t at = 0, step = 0; at < size; at += step) {
        step = bp_utf8_decode(line + at, size - at, &code);
        if (step == 0 || (code < ' ' && code != '\t'))
            return false;
    }
    return true;
}

static void complete(command_lines *lines) {
    static const char byte_order_mark[] = "\xEF\xBB\xBF";
    while (lines->size > 0 && is_blank(lines->line[lines->size - 1]))
        lines->size--;
    lines->line[lines->size] = '\0';
    size_t start = strncmp(lines->line, byte_order_mark, 3) == 0 ? 3 : 0;
    while (is_blank(lines->line[start]))
        start++;
    lines->size -= start;
    memmove(lines->line, lines->line + start, lines->size + 1);
    if (!lines->flaw && !is_text(lines->line, lines->size))
        lines->flaw = "a command is UTF-8 text without control characters";
    lines->complete = true;
}

bool command_lines_take(command_lines *lines, char byte) {
    if (lines->complete) {
        lines->size = 0;
        lines->flaw = NULL;
        lines->complete = false;
    }
    if (byte == '\n')
        complete(lines);
    else if (lines->size + 1 < sizeof lines->line)
        lines->line[lines->size++] = byte;
    else
        lines->flaw = "a command has at most 4095 bytes";
    return lines->complete;
}
