#include "support/text_file.h"

#include "core/utf8.h"
#include "support/memory.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

char *text_file_decode(const char *name, const uint8_t *bytes, size_t size, failure *why) {
    const size_t mark = size >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    char *text = allocate(size + 1);
    size_t kept = 0;
    size_t line = 1;
    for (size_t at = mark; at < size;) {
        uint32_t code = 0;
        const size_t length = bp_utf8_decode((const char *)bytes + at, size - at, &code);
        if (length == 0 || code == 0) {
            failure_set(why, "%s:%zu: byte %02X is not UTF-8 text; save the file as UTF-8", name,
                        line, bytes[at]);
            free(text);
            return NULL;
        }
        const bool ends_line = code == '\r' || code == '\n';
        memcpy(text + kept, ends_line ? (const uint8_t *)"\n" : bytes + at, length);
        kept += length;
        line += ends_line;
        at += length + (code == '\r' && at + 1 < size && bytes[at + 1] == '\n');
    }
    return text;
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
