#include "siebert/codec/parser.h"

#include "siebert/codec/calendar.h"

typedef struct {
    const bp_sx_dialect *dialect;
    uint32_t lines;
    bp_reader telegram;
    size_t placeholders;
    bp_sx_request *request;
} parser;

static bp_text mark_flaw(bp_sx_request *request, bp_sx_flaw flaw, const bp_sx_lexeme *lexeme) {
    request->flaw = flaw;
    request->flaw_offset = lexeme->offset;
    request->flaw_length = lexeme->length;
    return bp_text_in(request->reason, sizeof request->reason);
}

void bp_sx_set_flaw(bp_sx_request *request, bp_sx_flaw flaw, const bp_sx_lexeme *lexeme,
                    const char *format, ...) {
    bp_text reason = mark_flaw(request, flaw, lexeme);
    va_list arguments;
    va_start(arguments, format);
    bp_text_vadd(&reason, format, arguments);
    va_end(arguments);
}

/* Siebert, SX402 Profibus-DP Bedienungsanleitung, 4 "Befehle": lines count from 1. Siebert, SX602
 * Profibus operating instructions 3.0, 6 "Inserting variables", "Setting time/date": positions are
 * 0 to 255, and weekdays 1 to 7.
 * Assumed (rule siebert.faulty-forms): a value beyond its range makes the command faulty. */
static void check_range(parser *p, const bp_sx_lexeme *lexeme) {
    const bp_sx_operation operation = lexeme->command->operation;
    const unsigned value = lexeme->value;
    const bp_sx_pairs pairs = bp_sx_pairs_of(value);
    if (operation == BP_SX_LINE && (value < 1 || value > p->lines))
        bp_sx_set_flaw(p->request, BP_SX_BAD_COMMAND, lexeme,
                       "there is no line %u; $L takes 1 to %u", value, (unsigned)p->lines);
    else if (operation == BP_SX_POSITION && value >= BP_SX_PLACEHOLDERS)
        bp_sx_set_flaw(p->request, BP_SX_BAD_COMMAND, lexeme, "$VP takes 0 to 255, not %u", value);
    else if (operation == BP_SX_SET_WEEKDAY && (value < 1 || value > 7))
        bp_sx_set_flaw(p->request, BP_SX_BAD_COMMAND, lexeme,
                       "$SW takes 1 (Monday) to 7 (Sunday), not %u", value);
    else if (operation == BP_SX_SET_TIME && !bp_sx_is_time(pairs))
        bp_sx_set_flaw(p->request, BP_SX_BAD_COMMAND, lexeme,
                       "%02u:%02u:%02u is no time; $SH takes hhmmss from 000000 to 235959",
                       pairs.first, pairs.second, pairs.third);
    else if (operation == BP_SX_SET_DATE && !bp_sx_is_date(pairs))
        bp_sx_set_flaw(p->request, BP_SX_BAD_DATE, lexeme,
                       "%02u.%02u.20%02u is not in the calendar; $SD takes ddmmyy", pairs.first,
                       pairs.second, pairs.third);
}

/* SX602 Profibus, 6 "Character set", "Inserting variables"; Siebert, SX602 DeviceNet
 * Bedienungsanleitung, 4 "Zeichensatz", "Variablen einfügen": $M3, $M4 and $M6 are not to be sent,
 * and a text has at most 256 placeholders.
 * Assumed (rule siebert.command-form): a command that the table shows with an ending is a telegram
 * of its own. */
static void take_inside(parser *p, const bp_sx_lexeme *lexeme) {
    const bp_sx_command *command = lexeme->command;
    if (!(command->places & BP_SX_INSIDE))
        bp_sx_set_flaw(
            p->request, BP_SX_BAD_FORM, lexeme, "$%s (%s) must %s", command->code, command->meaning,
            command->places & BP_SX_LEADS ? "start its telegram" : "be a telegram of its own");
    else if (command->operation == BP_SX_FORBIDDEN_FONT)
        bp_sx_set_flaw(p->request, BP_SX_BAD_FONT, lexeme,
                       "$%s must not be sent; the fonts are $M1, $M2 and $M5", command->code);
    else if (command->operation == BP_SX_PLACEHOLDER && ++p->placeholders > BP_SX_PLACEHOLDERS)
        bp_sx_set_flaw(p->request, BP_SX_TOO_MANY_PLACEHOLDERS, lexeme,
                       "a text holds at most %d placeholders", BP_SX_PLACEHOLDERS);
    else if (command->operation == BP_SX_BAR && command->most_digits == 3)
        p->request->digit_follows_bar |=
            bp_sx_is_digit(bp_peek(&p->telegram, 0)) && !bp_sx_is_digit(bp_peek(&p->telegram, 1));
}

/* SX402, 4 "Befehle": after $Lx come a text, or one of $E, $F1 and $F0. */
static bool heads_telegram(const parser *p, const bp_sx_lexeme *lexeme) {
    const bp_sx_command *command = lexeme->command;
    if (lexeme->offset != p->request->body || p->request->operation != BP_SX_TEXT)
        return false;
    if (p->request->line > 0 && command->operation != BP_SX_CLEAR &&
        command->operation != BP_SX_FLASH)
        return false;
    return (command->places & BP_SX_LEADS) ||
           ((command->places & BP_SX_ALONE) && bp_remaining(&p->telegram) == 0);
}

static void take_head(parser *p, const bp_sx_lexeme *lexeme) {
    bp_sx_request *request = p->request;
    request->body = p->telegram.offset;
    check_range(p, lexeme);
    if (lexeme->command->operation == BP_SX_LINE) {
        request->line = lexeme->value;
        return;
    }
    request->operation = lexeme->command->operation;
    request->meaning = lexeme->command->meaning;
    request->value = lexeme->value;
}

static void take_lexeme(parser *p, const bp_sx_lexeme *lexeme) {
    const bool is_dollar = lexeme->command && lexeme->command->operation == BP_SX_DOLLAR;
    if (!lexeme->command && !lexeme->faulty)
        return;
    if (lexeme->command)
        p->request->operations |= UINT32_C(1) << lexeme->command->operation;
    /* Assumed: $VE takes no commands but $$. */
    if (p->request->operation == BP_SX_FILL && !is_dollar) {
        bp_sx_set_flaw(p->request, BP_SX_BAD_FORM, lexeme,
                       "$VE takes characters only; write $$ for a dollar sign");
    } else if (lexeme->faulty) {
        bp_text reason = mark_flaw(p->request, BP_SX_BAD_COMMAND, lexeme);
        if (!bp_sx_explain(p->dialect, &p->telegram, lexeme, &reason))
            p->request->flaw = BP_SX_BAD_FORM;
    } else if (heads_telegram(p, lexeme)) {
        take_head(p, lexeme);
    } else {
        take_inside(p, lexeme);
    }
}

void bp_sx_parse(const bp_sx_dialect *dialect, uint32_t lines, const uint8_t *telegram, size_t size,
                 bp_sx_request *request) {
    *request = (bp_sx_request){.operation = BP_SX_TEXT, .meaning = "text"};
    if (size > dialect->longest) {
        const bp_sx_lexeme surplus = {.offset = dialect->longest,
                                      .length = size - dialect->longest};
        bp_sx_set_flaw(request, BP_SX_TOO_LONG, &surplus,
                       "%zu characters; the %s takes %zu, commands included", size, dialect->series,
                       dialect->longest);
        return;
    }
    parser p = {dialect, lines, bp_reader_of(telegram, size), 0, request};
    bp_sx_lexeme lexeme;
    while (request->flaw == BP_SX_SOUND && bp_sx_next_lexeme(dialect, &p.telegram, &lexeme))
        take_lexeme(&p, &lexeme);
}

bool bp_sx_check_telegram(const bp_sx_dialect *dialect, uint32_t lines, const uint8_t *telegram,
                          size_t size, size_t *offset, bp_text *why) {
    bp_sx_request request;
    bp_sx_parse(dialect, lines, telegram, size, &request);
    if (request.flaw == BP_SX_SOUND)
        return true;
    *offset = request.flaw_offset;
    bp_text_add(why, "%s", request.reason);
    return false;
}
