/* Reading lines of text in whatever Unicode form, and with whatever line endings, it was saved. */
#ifndef SUPPORT_TEXT_READER_H
#define SUPPORT_TEXT_READER_H

#include "core/reader.h"
#include "support/failure.h"

enum { TEXT_LINE_LIMIT = 1 << 20 };

typedef struct {
    uint8_t unit; /* bytes: 1 for UTF-8 and code pages, 2 for UTF-16, 4 for UTF-32 */
    bool big_endian;
} text_encoding;

/* Goes by the byte-order mark, or else by where the zeros are in a file's first bytes. */
text_encoding text_encoding_of(const uint8_t *start, size_t size);

/* The next block of the file, valid until the next call; an empty one at the end. */
typedef bp_reader block_supplier(void *context);

/* Set the first three members and zero the rest. */
typedef struct {
    text_encoding encoding;
    block_supplier *supply;
    void *context;

    bp_reader block;
    bool after_return;
    size_t capacity;

    char *line; /* NUL-terminated, without its ending; it may hold NUL */
    size_t size;
    size_t number; /* from 1 */
    bool is_ended; /* only a file's last line may lack an ending */
} text_reader;

typedef enum { TEXT_LINE, TEXT_END, TEXT_FAILED } text_result;

/* Lines come as UTF-8; single bytes are passed on unchecked. `why` lacks the place. */
text_result text_reader_next(text_reader *reader, failure *why);
void text_reader_free(text_reader *reader);

/* A block_supplier whose context is a bp_reader. */
block_supplier supply_from_memory;

#endif
