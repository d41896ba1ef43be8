/* A telegram's commands and runs of text as values with their spans. */
#include "siebert/monitor/dissect.h"

enum { SAID_CODES = 80, UTF8_BYTES = 3, EXPLAINED_COMMANDS = 256 };

void bp_sx_add_codes(bp_message *m, const bp_field *field, size_t offset, size_t length,
                     const bp_sx_dialect *dialect, bp_reader codes) {
    if (!bp_wants_values(m))
        return;
    char buffer[BP_SX_LONGEST * UTF8_BYTES + 1];
    bp_text text = bp_text_in(buffer, sizeof buffer);
    bp_sx_decode_text(dialect, codes.bytes, codes.size, &text);
    bp_add_string(m, field, offset, length, buffer);
}

void bp_sx_say_codes(bp_message *m, const bp_sx_dialect *dialect, bp_reader codes) {
    if (!bp_wants_text(m))
        return;
    BP_SAY(m, "\"");
    bp_sx_decode_text(dialect, codes.bytes, codes.size < SAID_CODES ? codes.size : SAID_CODES,
                      &m->summary);
    BP_SAY(m, codes.size > SAID_CODES ? "\"…" : "\"");
}

/* Finds a telegram's codes among a message's bytes, which may hold bytes 00 as well, and may be
 * only the last piece of the telegram. Positions must be asked for in order. */
typedef struct {
    bp_reader wire;
    size_t position; /* in the telegram, of the next byte that is not 00 */
} locator;

static locator start_locator(const bp_sx_monitor *monitor, const bp_message *m) {
    locator found = {bp_reader_of(m->wire.bytes, m->wire.size), monitor->telegram.size};
    for (bp_reader rest = found.wire; bp_remaining(&rest) > 0 && found.position > 0;) {
        const uint8_t code = bp_read_u8(&rest);
        found.position -= code != 0 && !bp_sx_is_ending(code);
    }
    return monitor->telegram.size > BP_SX_LONGEST ? (locator){found.wire, 0} : found;
}

static size_t locate(locator *l, size_t position) {
    while (l->position < position && bp_remaining(&l->wire) > 0)
        l->position += bp_read_u8(&l->wire) != 0;
    return l->wire.offset;
}

static void add_token(const bp_sx_monitor *monitor, bp_message *m, locator *l,
                      const bp_sx_lexeme *lexeme, bool explain) {
    const size_t start = locate(l, lexeme->offset);
    const size_t digits = locate(l, lexeme->offset + lexeme->length - lexeme->digits);
    const size_t end = locate(l, lexeme->offset + lexeme->length);
    m->depth = 1;
    bp_sx_add_codes(m, lexeme->command || lexeme->faulty ? FIELD(COMMAND) : FIELD(LITERAL), start,
                    end - start, monitor->display.setup.dialect,
                    bp_reader_of(monitor->telegram.codes + lexeme->offset, lexeme->length));
    m->depth = 2;
    if (lexeme->command && explain)
        bp_add_string(m, FIELD(MEANING), start, digits - start, lexeme->command->meaning);
    if (lexeme->command && lexeme->digits > 0)
        bp_add_number(m, FIELD(ARGUMENT), digits, end - digits, lexeme->value);
}

static void add_flaw(bp_message *m, locator l, const bp_sx_request *request) {
    const size_t start = locate(&l, request->flaw_offset);
    const size_t length = locate(&l, request->flaw_offset + request->flaw_length) - start;
    bp_add_string(m, FIELD(FAULT), start, length, request->reason);
    m->depth = 1;
    bp_add_number(m, FIELD(FAULT_OFFSET), start, length, (int64_t)request->flaw_offset);
}

void bp_sx_dissect_tokens(const bp_sx_monitor *monitor, bp_message *m,
                          const bp_sx_request *request) {
    if (!bp_wants_values(m))
        return;
    const locator start = start_locator(monitor, m);
    locator l = start;
    bp_reader codes = bp_reader_of(monitor->telegram.codes, bp_sx_kept(&monitor->telegram));
    bp_sx_lexeme lexeme;
    for (size_t i = 0; bp_sx_next_lexeme(monitor->display.setup.dialect, &codes, &lexeme); i++)
        add_token(monitor, m, &l, &lexeme, i < EXPLAINED_COMMANDS);
    m->depth = 0;
    if (request->flaw != BP_SX_SOUND)
        add_flaw(m, start, request);
    m->depth = 0;
}
