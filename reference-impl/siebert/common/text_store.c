#include "siebert/common/text_store.h"

#include "siebert/codec/charset.h"
#include "siebert/codec/parser.h"

typedef struct {
    uint32_t number;
    bp_word text;
    bool quoted;
} entry;

static void skip(bp_word *word, size_t size) {
    word->start += size;
    word->size -= size;
}

static bool starts_with(bp_word word, const char *choices) {
    return word.size > 0 && strchr(choices, word.start[0]) != NULL;
}

static void skip_blanks(bp_word *word) {
    while (starts_with(*word, " \t"))
        skip(word, 1);
}

static void trim_end(bp_word *word, char separator) {
    while (word->size > 0 && (word->start[word->size - 1] == separator ||
                              strchr(" \t", word->start[word->size - 1]) != NULL))
        word->size--;
}

static bool read_number(bp_word *line, uint32_t *number) {
    const bool quoted = starts_with(*line, "\"");
    skip(line, quoted);
    const size_t size = line->size;
    for (*number = 0; starts_with(*line, "0123456789"); skip(line, 1))
        if (*number <= BP_SX_LAST_TEXT)
            *number = *number * 10 + (uint32_t)(line->start[0] - '0');
    if (line->size == size || (quoted && !starts_with(*line, "\"")))
        return false;
    skip(line, quoted);
    return line->size == 0 || starts_with(*line, " \t=:;,");
}

static bool read_entry(bp_word line, entry *found) {
    if (!read_number(&line, &found->number))
        return false;
    /* A spreadsheet's empty columns leave separators at the end. */
    if (starts_with(line, ";,"))
        trim_end(&line, line.start[0]);
    const bool after_tab = starts_with(line, "\t");
    skip_blanks(&line);
    if (!after_tab && starts_with(line, "=:;,"))
        skip(&line, 1);
    skip_blanks(&line);
    found->quoted = line.size >= 2 && line.start[0] == '"' && line.start[line.size - 1] == '"';
    found->text = found->quoted ? (bp_word){line.start + 1, line.size - 2} : line;
    return true;
}

static bool says_nothing(bp_word line) {
    while (starts_with(line, " \t;,"))
        skip(&line, 1);
    return line.size == 0 || line.start[0] == '#';
}

static bool is_title(bp_word line) {
    skip(&line, starts_with(line, "\""));
    return !starts_with(line, "0123456789");
}

/* Spreadsheets double a quote inside quotes. */
static bool encode_entry(const bp_sx_dialect *dialect, entry found, bp_writer *codes,
                         bp_text *why) {
    while (found.text.size > 0) {
        uint8_t code;
        if (!bp_sx_encode_next(dialect, &found.text, &code, why))
            return false;
        if (found.quoted && code == '"' && starts_with(found.text, "\""))
            skip(&found.text, 1);
        bp_write_u8(codes, code);
    }
    if (codes->full)
        bp_text_add(why, "a text holds at most %d characters", BP_SX_LONGEST);
    return !codes->full;
}

static bool check_line(const bp_sx_dialect *dialect, bp_word line, entry *found, bp_writer *codes,
                       bp_text *why) {
    if (!read_entry(line, found) || found->number > BP_SX_LAST_TEXT) {
        bp_text_add(why, "expected a number from 0 to %d, a blank and the text", BP_SX_LAST_TEXT);
        return false;
    }
    if (!encode_entry(dialect, *found, codes, why))
        return false;
    bp_sx_request request;
    bp_sx_parse(dialect, 1, codes->bytes, codes->size, &request);
    if (request.flaw != BP_SX_SOUND)
        bp_text_add(why, "%s", request.reason);
    else if (request.operation != BP_SX_TEXT)
        bp_text_add(why, "this is a command (%s), not a text", request.meaning);
    return request.flaw == BP_SX_SOUND && request.operation == BP_SX_TEXT;
}

typedef struct {
    uint8_t taken[BP_SX_LAST_TEXT / 8 + 1];
    size_t count;
    size_t bytes;
} counters;

static bool count_line(const bp_sx_dialect *dialect, bp_word line, counters *so_far, bp_text *why) {
    uint8_t buffer[BP_SX_LONGEST];
    bp_writer codes = bp_writer_in(buffer, sizeof buffer);
    entry found;
    if (!check_line(dialect, line, &found, &codes, why))
        return false;
    const uint8_t bit = (uint8_t)(1U << found.number % 8);
    so_far->bytes += codes.size;
    if (so_far->taken[found.number / 8] & bit)
        bp_text_add(why, "text %u is already defined", (unsigned)found.number);
    else if (so_far->bytes > BP_SX_STORE_BYTES)
        bp_text_add(why, "the texts pass the display's 128 KB here");
    so_far->taken[found.number / 8] |= bit;
    so_far->count++;
    return why->size == 0;
}

bool bp_sx_check_store(const bp_sx_dialect *dialect, const char *path, const char *file,
                       bp_text *why) {
    counters so_far = {0};
    size_t title = 0;
    bp_word rest = bp_word_of(file);
    for (size_t number = 1; rest.size > 0; number++) {
        const bp_word line = bp_split(&rest, '\n');
        char buffer[256];
        bp_text reason = bp_text_in(buffer, sizeof buffer);
        if (says_nothing(line))
            continue;
        if (title == 0 && so_far.count == 0 && is_title(line)) {
            title = number;
        } else if (!count_line(dialect, line, &so_far, &reason)) {
            bp_text_add(why, "%s:%zu: %s", path, number, reason.data);
            return false;
        }
    }
    if (so_far.count == 0)
        bp_text_add(why, "%s: no line has a number, a blank and a text", path);
    else if (title > 0)
        bp_text_add(why, "%s:%zu: skipped as a title line", path, title);
    return so_far.count > 0;
}

static size_t edit_of(const bp_sx_edits *edits, uint32_t number) {
    size_t index = 0;
    while (index < edits->count && edits->texts[index].number != number)
        index++;
    return index;
}

bool bp_sx_recall(const bp_sx_dialect *dialect, const char *file, const bp_sx_edits *edits,
                  uint32_t number, bp_writer *codes) {
    const size_t index = edits ? edit_of(edits, number) : 0;
    if (edits && index < edits->count) {
        bp_write_bytes(codes, edits->texts[index].codes, edits->texts[index].size);
        return !edits->texts[index].erased;
    }
    char unused[1];
    bp_text why = bp_text_in(unused, sizeof unused);
    entry found;
    for (bp_word rest = bp_word_of(file ? file : ""); rest.size > 0;)
        if (read_entry(bp_split(&rest, '\n'), &found) && found.number == number)
            return encode_entry(dialect, found, codes, &why);
    return false;
}

static bool edit(bp_sx_edits *edits, uint32_t number, const bp_writer *codes, bp_text *why) {
    const size_t index = edit_of(edits, number);
    if (index == BP_SX_EDITS) {
        bp_text_add(why, "at most %d texts can be changed by hand; use -o texts=FILE", BP_SX_EDITS);
        return false;
    }
    edits->count += index == edits->count;
    edits->texts[index].number = number;
    edits->texts[index].erased = codes == NULL;
    edits->texts[index].size = codes ? codes->size : 0;
    if (codes)
        memcpy(edits->texts[index].codes, codes->bytes, codes->size);
    return true;
}

bool bp_sx_store(const bp_sx_dialect *dialect, bp_sx_edits *edits, bp_word line, bp_text *why) {
    uint8_t buffer[BP_SX_LONGEST];
    bp_writer codes = bp_writer_in(buffer, sizeof buffer);
    entry found;
    return check_line(dialect, bp_split(&line, '\n'), &found, &codes, why) &&
           edit(edits, found.number, &codes, why);
}

bool bp_sx_erase(const bp_sx_dialect *dialect, const char *file, bp_sx_edits *edits,
                 uint32_t number, bp_text *why) {
    uint8_t buffer[BP_SX_LONGEST];
    bp_writer codes = bp_writer_in(buffer, sizeof buffer);
    if (bp_sx_recall(dialect, file, NULL, number, &codes))
        return edit(edits, number, NULL, why);
    const size_t index = edit_of(edits, number);
    if (index < edits->count && index < --edits->count)
        edits->texts[index] = edits->texts[edits->count];
    return true;
}
