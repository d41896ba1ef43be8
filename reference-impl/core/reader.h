/* The bounds-checked reader through which all input is decoded, and its counterpart for
 * encoding. Reading past the end yields zeros and sets `truncated`, so a decoder reads a whole
 * structure and asks once. */
#ifndef BP_CORE_READER_H
#define BP_CORE_READER_H

#include <busproof/base.h>
#include <string.h>

typedef struct {
    const uint8_t *bytes;
    size_t size;
    size_t offset;
    bool truncated;
} bp_reader;

static inline bp_reader bp_reader_of(const uint8_t *bytes, size_t size) {
    return (bp_reader){.bytes = bytes, .size = size};
}

static inline size_t bp_remaining(const bp_reader *reader) { return reader->size - reader->offset; }

/* The next `size` bytes, or NULL if there are fewer. */
static inline const uint8_t *bp_read_bytes(bp_reader *reader, size_t size) {
    if (size > bp_remaining(reader)) {
        reader->offset = reader->size;
        reader->truncated = true;
        return NULL;
    }
    reader->offset += size;
    return reader->bytes ? reader->bytes + (reader->offset - size) : NULL;
}

static inline uint8_t bp_read_u8(bp_reader *reader) {
    const uint8_t *byte = bp_read_bytes(reader, 1);
    return byte ? *byte : 0;
}

/* The byte `ahead` places on, without moving, or 0 past the end. */
static inline uint8_t bp_peek(const bp_reader *reader, size_t ahead) {
    return ahead < bp_remaining(reader) ? reader->bytes[reader->offset + ahead] : 0;
}

/* Numbers of up to four bytes, high byte first and low byte first. */
static inline uint32_t bp_read_be(bp_reader *reader, size_t size) {
    const uint8_t *bytes = bp_read_bytes(reader, size);
    uint32_t value = 0;
    for (size_t i = 0; bytes && i < size; i++)
        value = value << 8 | bytes[i];
    return value;
}

static inline uint32_t bp_read_le(bp_reader *reader, size_t size) {
    const uint8_t *bytes = bp_read_bytes(reader, size);
    uint32_t value = 0;
    for (size_t i = size; bytes && i > 0; i--)
        value = value << 8 | bytes[i - 1];
    return value;
}

/* Writing past the capacity writes nothing and sets `full`. */
typedef struct {
    uint8_t *bytes;
    size_t capacity;
    size_t size;
    bool full;
} bp_writer;

static inline bp_writer bp_writer_in(uint8_t *bytes, size_t capacity) {
    return (bp_writer){.bytes = bytes, .capacity = capacity};
}

static inline void bp_write_bytes(bp_writer *writer, const uint8_t *bytes, size_t size) {
    if (size > writer->capacity - writer->size) {
        writer->full = true;
    } else if (size > 0) {
        memcpy(writer->bytes + writer->size, bytes, size);
        writer->size += size;
    }
}

/* Writes the low eight bits. */
static inline void bp_write_u8(bp_writer *writer, uint32_t value) {
    const uint8_t byte = (uint8_t)value;
    bp_write_bytes(writer, &byte, 1);
}

static inline void bp_write_be(bp_writer *writer, uint32_t value, size_t size) {
    for (size_t i = size; i > 0; i--)
        bp_write_u8(writer, value >> (8 * (i - 1)));
}

static inline void bp_write_le(bp_writer *writer, uint32_t value, size_t size) {
    for (size_t i = 0; i < size; i++)
        bp_write_u8(writer, value >> (8 * i));
}

#endif
