/* The SX602's stored texts. A file holds one a line: its number, a blank, tab or one of =:;, and
 * the text, in double quotes if blanks at its ends count. Lines that start with # are comments. */
#ifndef BP_SIEBERT_COMMON_TEXT_STORE_H
#define BP_SIEBERT_COMMON_TEXT_STORE_H

#include "core/reader.h"
#include "core/words.h"
#include "siebert/codec/dialect.h"

/* Siebert, SX602 Profibus operating instructions 3.0, 10 "Fixed text memory"; Siebert, SX602
 * DeviceNet Bedienungsanleitung, 8 "Textspeicher": 10,000 texts in 128 KB. The way in which the PC
 * tools load them is not published, so the file and the edits are ours. */
enum { BP_SX_LAST_TEXT = 9999, BP_SX_STORE_BYTES = 128 * 1024, BP_SX_EDITS = 6 };

/* Texts that were stored or erased by hand, which go before those of the file. */
typedef struct {
    size_t count;
    struct {
        uint32_t number;
        bool erased;
        size_t size;
        uint8_t codes[BP_SX_LONGEST];
    } texts[BP_SX_EDITS];
} bp_sx_edits;

/* False with path, line and cause. With true, `why` mentions a skipped title line. */
bool bp_sx_check_store(const bp_sx_dialect *dialect, const char *path, const char *file,
                       bp_text *why);

/* Writes the text's codes, at most BP_SX_LONGEST. `file` has been checked. It and `edits` may be
 * NULL. Linear in the file's size. */
bool bp_sx_recall(const bp_sx_dialect *dialect, const char *file, const bp_sx_edits *edits,
                  uint32_t number, bp_writer *codes);

/* Stores a text given as a line of the file. Erasing takes its number. False with the reason. */
bool bp_sx_store(const bp_sx_dialect *dialect, bp_sx_edits *edits, bp_word line, bp_text *why);
bool bp_sx_erase(const bp_sx_dialect *dialect, const char *file, bp_sx_edits *edits,
                 uint32_t number, bp_text *why);

#endif
