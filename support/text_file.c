#include "support/text_file.h"

#include "core/utf8.h"
#include "support/memory.h"
#include "support/text_reader.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

static bool check_line(const text_reader *reader, failure *why) {
    for (size_t at = 0; at < reader->size;) {
        uint32_t code = 0;
        const size_t length = bp_utf8_decode(reader->line + at, reader->size - at, &code);
        if (length == 0)
            return FAIL(why, "byte %02X is not UTF-8 text; save the file as UTF-8",
                        (uint8_t)reader->line[at]);
        if (code == 0)
            return FAIL(why, "a NUL character; this is not a text file");
        at += length;
    }
    return true;
}

char *text_file_decode(const char *name, const uint8_t *bytes, size_t size, failure *why) {
    bp_reader rest = bp_reader_of(bytes, size);
    text_reader reader = {
        .encoding = text_encoding_of(bytes, size), .supply = supply_from_memory, .context = &rest};
    const size_t capacity = size + size / 2 + 1; /* two bytes of UTF-16 give at most three */
    bp_writer text = bp_writer_in(allocate(capacity), capacity - 1);
    text_result result;
    while ((result = text_reader_next(&reader, why)) == TEXT_LINE && check_line(&reader, why)) {
        bp_write_bytes(&text, (const uint8_t *)reader.line, reader.size);
        bp_write_bytes(&text, (const uint8_t *)"\n", reader.is_ended);
    }
    text_reader_free(&reader);
    if (result == TEXT_END)
        return (char *)text.bytes;
    failure_place(why, "%s:%zu", name, reader.number);
    free(text.bytes);
    return NULL;
}

char *text_file_read(const char *path, failure *why) {
    FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "rb");
    if (!file) {
        failure_set(why, "%s: %s", path, strerror(errno));
        return NULL;
    }
    uint8_t *bytes = allocate(TEXT_FILE_LIMIT + 1);
    const size_t size = fread(bytes, 1, TEXT_FILE_LIMIT + 1, file);
    char *text = NULL;
    if (ferror(file))
        failure_set(why, "%s: %s", path, strerror(errno));
    else if (size > TEXT_FILE_LIMIT)
        failure_set(why, "%s: the file is larger than the limit of 1 MiB", path);
    else
        text = text_file_decode(path, bytes, size, why);
    free(bytes);
    if (file != stdin)
        (void)fclose(file);
    return text;
}
