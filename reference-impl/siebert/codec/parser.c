#include "siebert/codec/parser.h"

#include "siebert/common/clock.h"

typedef struct {
    const sx_dialect *dialect;
    uint32_t lines;
    bp_reader telegram;
    size_t placeholders;
    sx_request *request;
} parser;

static bp_text mark_flaw(sx_request *request, sx_flaw flaw, const sx_token *token) {
    request->flaw = flaw;
    request->flaw_offset = token->offset;
    request->flaw_length = token->length;
    return bp_text_in(request->reason, sizeof request->reason);
}

void bp_sx_object(sx_request *request, sx_flaw flaw, const sx_token *token, const char *format,
                  ...) {
    bp_text reason = mark_flaw(request, flaw, token);
    va_list arguments;
    va_start(arguments, format);
    bp_text_vadd(&reason, format, arguments);
    va_end(arguments);
}

static void check_range(parser *p, const sx_token *token) {
    const sx_operation operation = token->command->operation;
    const unsigned value = token->value;
    const sx_pairs pairs = bp_sx_pairs(value);
    if (operation == SX_LINE && (value < 1 || value > p->lines))
        bp_sx_object(p->request, SX_BAD_COMMAND, token, "there is no line %u; $L takes 1 to %u",
                     value, (unsigned)p->lines);
    else if (operation == SX_POSITION && value >= SX_PLACEHOLDERS)
        bp_sx_object(p->request, SX_BAD_COMMAND, token, "$VP takes 0 to 255, not %u", value);
    else if (operation == SX_SET_WEEKDAY && (value < 1 || value > 7))
        bp_sx_object(p->request, SX_BAD_COMMAND, token,
                     "$SW takes 1 (Monday) to 7 (Sunday), not %u", value);
    else if (operation == SX_SET_TIME && !bp_sx_is_time(pairs))
        bp_sx_object(p->request, SX_BAD_COMMAND, token,
                     "%02u:%02u:%02u is no time; $SH takes hhmmss from 000000 to 235959",
                     pairs.first, pairs.second, pairs.third);
    else if (operation == SX_SET_DATE && !bp_sx_is_date(pairs))
        bp_sx_object(p->request, SX_BAD_DATE, token,
                     "%02u.%02u.20%02u is not in the calendar; $SD takes ddmmyy", pairs.first,
                     pairs.second, pairs.third);
}

static void take_inside(parser *p, const sx_token *token) {
    const sx_command *command = token->command;
    if (!(command->places & SX_INSIDE))
        bp_sx_object(
            p->request, SX_BAD_FORM, token, "$%s (%s) must %s", command->code, command->meaning,
            command->places & SX_LEADS ? "start its telegram" : "be a telegram of its own");
    else if (command->operation == SX_FORBIDDEN_FONT)
        bp_sx_object(p->request, SX_BAD_FONT, token,
                     "$%s must not be sent; the fonts are $M1, $M2 and $M5", command->code);
    else if (command->operation == SX_PLACEHOLDER && ++p->placeholders > SX_PLACEHOLDERS)
        bp_sx_object(p->request, SX_TOO_MANY_PLACEHOLDERS, token,
                     "a text holds at most %d placeholders", SX_PLACEHOLDERS);
    else if (command->operation == SX_BAR && command->most_digits == 3)
        p->request->digit_follows_bar |=
            bp_sx_is_digit(bp_peek(&p->telegram, 0)) && !bp_sx_is_digit(bp_peek(&p->telegram, 1));
}

/* After $Lx, only $E, $F1 and $F0 stand alone. */
static bool heads_telegram(const parser *p, const sx_token *token) {
    const sx_command *command = token->command;
    if (token->offset != p->request->body || p->request->operation != SX_TEXT)
        return false;
    if (p->request->line > 0 && command->operation != SX_CLEAR && command->operation != SX_FLASH)
        return false;
    return (command->places & SX_LEADS) ||
           ((command->places & SX_ALONE) && bp_remaining(&p->telegram) == 0);
}

static void take_head(parser *p, const sx_token *token) {
    sx_request *request = p->request;
    request->body = p->telegram.offset;
    check_range(p, token);
    if (token->command->operation == SX_LINE) {
        request->line = token->value;
        return;
    }
    request->operation = token->command->operation;
    request->meaning = token->command->meaning;
    request->value = token->value;
}

static void take_token(parser *p, const sx_token *token) {
    const bool is_dollar = token->command && token->command->operation == SX_DOLLAR;
    if (!token->command && !token->faulty)
        return;
    if (token->command)
        p->request->operations |= UINT32_C(1) << token->command->operation;
    if (p->request->operation == SX_FILL && !is_dollar) {
        bp_sx_object(p->request, SX_BAD_FORM, token,
                     "$VE takes characters only; write $$ for a dollar sign");
    } else if (token->faulty) {
        bp_text reason = mark_flaw(p->request, SX_BAD_COMMAND, token);
        if (!bp_sx_explain(p->dialect, &p->telegram, token, &reason))
            p->request->flaw = SX_BAD_FORM;
    } else if (heads_telegram(p, token)) {
        take_head(p, token);
    } else {
        take_inside(p, token);
    }
}

void bp_sx_parse(const sx_dialect *dialect, uint32_t lines, const uint8_t *telegram, size_t size,
                 sx_request *request) {
    *request = (sx_request){.operation = SX_TEXT, .meaning = "text"};
    if (size > dialect->longest) {
        const sx_token surplus = {.offset = dialect->longest, .length = size - dialect->longest};
        bp_sx_object(request, SX_TOO_LONG, &surplus,
                     "%zu characters; the %s takes %zu, commands included", size, dialect->series,
                     dialect->longest);
        return;
    }
    parser p = {dialect, lines, bp_reader_of(telegram, size), 0, request};
    sx_token token;
    while (request->flaw == SX_SOUND && bp_sx_next_token(dialect, &p.telegram, &token))
        take_token(&p, &token);
}
