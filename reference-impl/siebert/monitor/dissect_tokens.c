/* A telegram's commands and runs of text as values with their spans. */
#include "siebert/monitor/monitor.h"

enum { SAID_CODES = 80, UTF8_BYTES = 3, EXPLAINED_COMMANDS = 256 };

void bp_sx_add_codes(bp_message *m, sx_field field, size_t offset, size_t length,
                     const sx_dialect *dialect, bp_reader codes) {
    if (!bp_wants_values(m))
        return;
    char buffer[SX_LONGEST * UTF8_BYTES + 1];
    bp_text text = bp_text_in(buffer, sizeof buffer);
    bp_sx_spell(&text, dialect, codes.bytes, codes.size);
    bp_add_string(m, bp_sx_field(field), offset, length, buffer);
}

void bp_sx_say_codes(bp_message *m, const sx_dialect *dialect, bp_reader codes) {
    if (!bp_wants_text(m))
        return;
    BP_SAY(m, "\"");
    bp_sx_spell(&m->summary, dialect, codes.bytes,
                codes.size < SAID_CODES ? codes.size : SAID_CODES);
    BP_SAY(m, codes.size > SAID_CODES ? "\"…" : "\"");
}

/* Finds a telegram's codes among a message's bytes, which may hold bytes 00 as well, and may be
 * only the last piece of the telegram. Positions must be asked for in order. */
typedef struct {
    bp_reader wire;
    size_t position; /* in the telegram, of the next byte that is not 00 */
} locator;

static locator start_locator(const sx_watch *watch, const bp_message *m) {
    locator found = {bp_reader_of(m->wire.bytes, m->wire.size), watch->telegram.size};
    for (bp_reader rest = found.wire; bp_remaining(&rest) > 0 && found.position > 0;) {
        const uint8_t code = bp_read_u8(&rest);
        found.position -= code != 0 && !bp_sx_is_ending(code);
    }
    return watch->telegram.size > SX_LONGEST ? (locator){found.wire, 0} : found;
}

static size_t locate(locator *l, size_t position) {
    while (l->position < position && bp_remaining(&l->wire) > 0)
        l->position += bp_read_u8(&l->wire) != 0;
    return l->wire.offset;
}

static void add_token(const sx_watch *watch, bp_message *m, locator *l, const sx_token *token,
                      bool explain) {
    const size_t start = locate(l, token->offset);
    const size_t digits = locate(l, token->offset + token->length - token->digits);
    const size_t end = locate(l, token->offset + token->length);
    m->depth = 1;
    bp_sx_add_codes(m, token->command || token->faulty ? SX_FIELD_COMMAND : SX_FIELD_LITERAL, start,
                    end - start, watch->display.setup.dialect,
                    bp_reader_of(watch->telegram.codes + token->offset, token->length));
    m->depth = 2;
    if (token->command && explain)
        bp_add_string(m, bp_sx_field(SX_FIELD_MEANING), start, digits - start,
                      token->command->meaning);
    if (token->command && token->digits > 0)
        bp_add_number(m, bp_sx_field(SX_FIELD_ARGUMENT), digits, end - digits, token->value);
}

static void add_flaw(bp_message *m, locator l, const sx_request *request) {
    const size_t start = locate(&l, request->flaw_offset);
    const size_t length = locate(&l, request->flaw_offset + request->flaw_length) - start;
    bp_add_string(m, bp_sx_field(SX_FIELD_FAULT), start, length, request->reason);
    m->depth = 1;
    bp_add_number(m, bp_sx_field(SX_FIELD_FAULT_OFFSET), start, length,
                  (int64_t)request->flaw_offset);
}

void bp_sx_report_tokens(const sx_watch *watch, bp_message *m, const sx_request *request) {
    if (!bp_wants_values(m))
        return;
    const locator start = start_locator(watch, m);
    locator l = start;
    bp_reader codes = bp_reader_of(watch->telegram.codes, bp_sx_kept(&watch->telegram));
    sx_token token;
    for (size_t i = 0; bp_sx_next_token(watch->display.setup.dialect, &codes, &token); i++)
        add_token(watch, m, &l, &token, i < EXPLAINED_COMMANDS);
    m->depth = 0;
    if (request->flaw != SX_SOUND)
        add_flaw(m, start, request);
    m->depth = 0;
}
