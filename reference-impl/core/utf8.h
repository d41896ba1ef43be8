#ifndef BP_CORE_UTF8_H
#define BP_CORE_UTF8_H

#include <busproof/text.h>

/* Reads one character and returns its size: 0 if `size` is 0 or the bytes are not valid UTF-8. */
size_t bp_utf8_decode(const char *text, size_t size, uint32_t *code);

void bp_text_character(bp_text *text, uint32_t code);

/* The number of characters in a string. */
size_t bp_utf8_length(const char *text);

#endif
