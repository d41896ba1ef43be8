#include "siebert/codec/lexer.h"

#include "siebert/codec/charset.h"

static uint8_t capital(uint8_t code) {
    return code >= 'a' && code <= 'z' ? (uint8_t)(code - 'a' + 'A') : code;
}

static size_t code_length(const sx_command *command) { return command->code[1] == '\0' ? 1 : 2; }

/* The command with this code: the dialect's own if it has one, or else another dialect's. */
static const sx_command *find_command(const sx_dialect *dialect, uint8_t first, uint8_t second) {
    const sx_command *foreign = NULL;
    for (const sx_command *command = bp_sx_commands; command->code; command++) {
        if ((uint8_t)command->code[0] != first ||
            (command->code[1] != '\0' && (uint8_t)command->code[1] != second))
            continue;
        if (bp_sx_speaks(dialect, command))
            return command;
        foreign = command;
    }
    return foreign;
}

static void read_command(const sx_dialect *dialect, bp_reader *telegram, sx_token *token) {
    const sx_command *command = find_command(dialect, bp_peek(telegram, 0), bp_peek(telegram, 1));
    token->faulty = true;
    bp_read_bytes(telegram, command ? code_length(command) : 1);
    if (!command)
        return;
    token->value = command->value;
    for (; token->digits < command->most_digits && bp_sx_is_digit(bp_peek(telegram, 0));
         token->digits++)
        token->value = token->value * 10 + (uint32_t)(bp_read_u8(telegram) - '0');
    const bool surplus =
        command->places == SX_ALONE && token->digits > 0 && bp_sx_is_digit(bp_peek(telegram, 0));
    token->faulty =
        !bp_sx_speaks(dialect, command) || token->digits < command->least_digits || surplus;
    token->command = token->faulty ? NULL : command;
}

bool bp_sx_next_token(const sx_dialect *dialect, bp_reader *telegram, sx_token *token) {
    if (bp_remaining(telegram) == 0)
        return false;
    *token = (sx_token){.offset = telegram->offset};
    if (bp_read_u8(telegram) == '$')
        read_command(dialect, telegram, token);
    else
        while (bp_remaining(telegram) > 0 && bp_peek(telegram, 0) != '$')
            bp_read_u8(telegram);
    token->length = telegram->offset - token->offset;
    return true;
}

static const char *owner_of(const sx_command *command) {
    if (bp_sx_speaks(&bp_sx_dialects[SX402], command))
        return bp_sx_dialects[SX402].name;
    const sx_dialect *dp = &bp_sx_dialects[SX602_DP];
    return bp_sx_speaks(&bp_sx_dialects[SX602_DN], command) ? dp->series : dp->name;
}

static void explain_digits(const sx_dialect *dialect, const sx_command *command, size_t digits,
                           bp_text *why) {
    bp_text_add(why, "$%s takes ", command->code);
    if (command->least_digits != command->most_digits)
        bp_text_add(why, "%u to ", (unsigned)command->least_digits);
    bp_text_add(why, "%u digit%s", (unsigned)command->most_digits,
                command->most_digits == 1 ? "" : "s");
    for (const sx_command *other = bp_sx_commands; other->code; other++)
        if (other != command && other->operation == command->operation &&
            other->most_digits == digits)
            bp_text_add(why, " on the %s; %zu is the %s's form", dialect->series, digits,
                        owner_of(other));
}

static void explain_unknown(const sx_dialect *dialect, uint8_t first, uint8_t second,
                            bp_text *why) {
    char buffer[64];
    bp_text near = bp_text_in(buffer, sizeof buffer);
    for (const sx_command *command = bp_sx_commands; command->code; command++)
        if ((uint8_t)command->code[0] == first && bp_sx_speaks(dialect, command) &&
            command->operation != SX_FORBIDDEN_FONT)
            bp_text_add(&near, "%s$%s", near.size > 0 ? ", " : "", command->code);
    const uint8_t codes[] = {'$', first, second};
    bp_text_add(why, "\"");
    bp_sx_spell(why, dialect, codes, near.size > 0 && second != 0 ? 3 : 2);
    if (near.size > 0)
        bp_text_add(why, "\" is no command; the %s has %s", dialect->name, near.data);
    else
        bp_text_add(why, "\" is no command; write $$ for a dollar sign");
}

bool bp_sx_explain(const sx_dialect *dialect, const bp_reader *telegram, const sx_token *token,
                   bp_text *why) {
    bp_reader code = bp_reader_of(telegram->bytes, telegram->size);
    bp_read_bytes(&code, token->offset + 1);
    const uint8_t first = bp_peek(&code, 0);
    const uint8_t second = bp_peek(&code, 1);
    const sx_command *command = find_command(dialect, first, second);
    const sx_command *in_capitals = find_command(dialect, capital(first), capital(second));
    if (bp_remaining(&code) == 0) {
        bp_text_add(why, "the telegram ends in a lone $; write $$ for a dollar sign");
    } else if (command && !bp_sx_speaks(dialect, command)) {
        bp_text_add(why, "$%s (%s) is a command of the %s; the %s lacks it", command->code,
                    command->meaning, owner_of(command), dialect->name);
    } else if (command) {
        explain_digits(dialect, command, token->digits, why);
    } else if (in_capitals && bp_sx_speaks(dialect, in_capitals)) {
        bp_text_add(why, "commands are upper case; write $%s", in_capitals->code);
        return false;
    } else {
        explain_unknown(dialect, first, second, why);
    }
    return true;
}
