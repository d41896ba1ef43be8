#include "siebert/monitor/monitor.h"

#include "siebert/monitor/encoding_checks.h"

void bp_sx_watch_drop(sx_watch *watch) {
    watch->telegram.size = watch->segment_count = 0;
    watch->incomplete = false;
}

void bp_sx_watch_forget(sx_watch *watch) {
    sx_display *display = &watch->display;
    bp_sx_replace(display, 0, SX_SHOWS_UNKNOWN, NULL);
    display->clock = (sx_clock){0};
    display->flashing = false;
    display->brightness = SX_BRIGHT;
    display->last_telegram = BP_TIME_MAX;
}

void bp_sx_watch_init(sx_watch *watch, const bp_model *model, const bp_settings *settings,
                      int32_t station) {
    const sx_setup setup = bp_sx_watched_setup(model, settings);
    watch->model = settings->presumed && setup.dialect->id == SX402 ? "sx402" : model->name;
    watch->station = station;
    bp_sx_display_init(&watch->display, &setup, NULL, 0);
    bp_sx_watch_forget(watch);
    bp_sx_watch_drop(watch);
}

void bp_sx_watch_link(sx_watch *watch, uint64_t frame) {
    const size_t count = watch->segment_count;
    if (count < SX_LINKED_SEGMENTS && (count == 0 || watch->segments[count - 1] != frame))
        watch->segments[watch->segment_count++] = frame;
}

static bp_reader codes_of(const sx_watch *watch) {
    return bp_reader_of(watch->telegram.codes, bp_sx_kept(&watch->telegram));
}

static void introduce(const sx_watch *watch, bp_message *m) {
    m->station = m->destination = watch->station;
    m->model = watch->model;
    for (size_t i = 0; i < watch->segment_count; i++)
        bp_add_number(m, bp_sx_field(SX_FIELD_SEGMENT), 0, 0, (int64_t)watch->segments[i]);
    bp_add_string(m, bp_sx_field(SX_FIELD_DIALECT), 0, 0, watch->display.setup.dialect->name);
}

static sx_rule length_rule(const sx_dialect *dialect) {
    return dialect->overflow_message ? SX_RULE_TOO_LONG : SX_RULE_LONGER_THAN_STORED;
}

static void exercise_rules(const sx_dialect *dialect, bp_message *m, const sx_request *request) {
    static const struct {
        sx_operation operation;
        sx_rule rule;
    } tested_by[] = {{SX_FONT, SX_RULE_FORBIDDEN_FONT},
                     {SX_SET_DATE, SX_RULE_IMPOSSIBLE_DATE},
                     {SX_PLACEHOLDER, SX_RULE_TOO_MANY_PLACEHOLDERS},
                     {SX_MARQUEE, SX_RULE_MARQUEE_TOO_LONG}};
    bp_exercise(m, bp_sx_rule(length_rule(dialect)));
    if (request->operations == 0)
        return;
    bp_exercise(m, bp_sx_rule(SX_RULE_FAULTY_COMMAND));
    bp_exercise(m, bp_sx_rule(SX_RULE_COMMAND_FORM));
    for (size_t i = 0; i < BP_COUNT(tested_by); i++)
        if (bp_sx_uses(request, tested_by[i].operation))
            bp_exercise(m, bp_sx_rule(tested_by[i].rule));
}

/* Only the DeviceNet manual has the limit, and the gap between characters is our assumption. */
static bool marquee_surely_too_long(const sx_dialect *dialect, const sx_request *request) {
    return dialect->states_marquee_limit &&
           request->value / dialect->pitch * SX_GLYPH_COLUMNS > SX_MARQUEE_COLUMNS;
}

static void judge_flaw(const sx_dialect *dialect, bp_message *m, const sx_request *request) {
    static const sx_rule broken_by[] = {
        [SX_BAD_COMMAND] = SX_RULE_FAULTY_COMMAND,
        [SX_BAD_FORM] = SX_RULE_COMMAND_FORM,
        [SX_BAD_FONT] = SX_RULE_FORBIDDEN_FONT,
        [SX_BAD_DATE] = SX_RULE_IMPOSSIBLE_DATE,
        [SX_TOO_MANY_PLACEHOLDERS] = SX_RULE_TOO_MANY_PLACEHOLDERS,
        [SX_LONG_MARQUEE] = SX_RULE_MARQUEE_TOO_LONG,
        [SX_NO_TEXT] = SX_RULE_MISSING_TEXT,
    };
    const sx_flaw flaw = request->flaw;
    const sx_rule rule = flaw == SX_TOO_LONG ? length_rule(dialect) : broken_by[flaw];
    bp_finding *finding =
        bp_find(m, bp_sx_rule(rule), "offset %zu: %s", request->flaw_offset, request->reason);
    if (flaw == SX_LONG_MARQUEE && !marquee_surely_too_long(dialect, request))
        finding->severity = BP_WARNING;
}

static void judge_characters(const sx_dialect *dialect, bp_message *m, bp_reader codes) {
    char buffer[BP_FINDING_BYTES];
    bp_text why = bp_text_in(buffer, sizeof buffer);
    if (BP_JUDGE(m, bp_sx_rule(SX_RULE_ENCODING),
                 !bp_sx_misencoded(dialect, codes.bytes, codes.size, &why), "%s", buffer))
        BP_JUDGE(m, bp_sx_rule(SX_RULE_RESERVED_CHARACTER),
                 !bp_sx_has_reserved(dialect, codes.bytes, codes.size, &why), "%s", buffer);
}

/* Whether the manuals leave open what a display makes of it. */
static bool is_undefined(const sx_dialect *dialect, sx_flaw flaw) {
    return flaw == SX_BAD_FONT || flaw == SX_BAD_DATE || flaw == SX_TOO_MANY_PLACEHOLDERS ||
           flaw == SX_LONG_MARQUEE || (flaw == SX_TOO_LONG && !dialect->overflow_message);
}

static void follow(sx_watch *watch, bp_message *m, sx_request *request) {
    sx_display *display = &watch->display;
    const sx_dialect *dialect = display->setup.dialect;
    bp_sx_take(display, m->wire.time, watch->telegram.codes, watch->telegram.size, request);
    exercise_rules(dialect, m, request);
    if (request->flaw != SX_SOUND)
        judge_flaw(dialect, m, request);
    else if (request->digit_follows_bar)
        bp_find(m, bp_sx_rule(SX_RULE_DIGIT_AFTER_BAR),
                "$G takes 3 digits on the SX402, so the fourth is text; 4 is the SX602's form");
    judge_characters(dialect, m, codes_of(watch));
    if (is_undefined(dialect, request->flaw))
        bp_sx_replace(display, m->wire.time, SX_SHOWS_UNKNOWN, NULL);
    if (request->flaw == SX_BAD_DATE)
        display->clock.knows_date = display->clock.knows_weekday = false;
    if (m->wire.flags & BP_CHUNK_UNTIMED)
        display->clock.knows_time = false;
}

sx_operation bp_sx_report_telegram(sx_watch *watch, bp_message *m) {
    const sx_dialect *dialect = watch->display.setup.dialect;
    sx_request request = {.operation = SX_TEXT};
    introduce(watch, m);
    bp_exercise(m, bp_sx_rule(SX_RULE_NO_ENDING));
    bp_sx_add_codes(m, SX_FIELD_TEXT, 0, m->wire.size, dialect, codes_of(watch));
    bp_sx_say_codes(m, dialect, codes_of(watch));
    if (watch->incomplete) {
        bp_sx_watch_forget(watch);
        BP_SAY(m, " (perhaps not all of it)");
    } else {
        follow(watch, m, &request);
        bp_sx_report_tokens(watch, m, &request);
    }
    if (request.flaw == SX_SOUND && request.operation != SX_TEXT)
        BP_SAY(m, " (%s)", request.meaning);
    bp_sx_report_display(&watch->display, m);
    bp_sx_watch_drop(watch);
    return request.flaw == SX_SOUND ? request.operation : SX_TEXT;
}

/* The ending may yet come, so this is an error only once the telegram is too long anyway. */
void bp_sx_report_unfinished(const sx_watch *watch, bp_message *m, const char *since) {
    const sx_dialect *dialect = watch->display.setup.dialect;
    const size_t size = watch->telegram.size;
    introduce(watch, m);
    bp_sx_add_codes(m, SX_FIELD_UNFINISHED, 0, m->wire.size, dialect, codes_of(watch));
    bp_sx_say_codes(m, dialect, codes_of(watch));
    BP_SAY(m, " has no ending");
    bp_finding *finding = bp_find(
        m, bp_sx_rule(SX_RULE_NO_ENDING),
        "no CR or LF after %zu character%s%s; the display shows nothing new until one comes", size,
        size == 1 ? "" : "s", since);
    if (size <= dialect->longest)
        finding->severity = BP_WARNING;
}

void bp_sx_report_quick_call(sx_watch *watch, bp_message *m, uint32_t before, uint32_t call) {
    const unsigned number = call & SX_QUICK_NUMBER;
    introduce(watch, m);
    bp_sx_quick_call(&watch->display, m->wire.time, before, call);
    bp_add_number(m, bp_sx_field(SX_FIELD_QUICK_CALL), 0, 2, number);
    bp_add_number(m, bp_sx_field(SX_FIELD_TEST), 0, 1, call & SX_QUICK_TEST);
    BP_SAY(m, "quick call of stored text %u", number);
    if (watch->display.content == SX_SHOWS_MESSAGE)
        bp_find(m, bp_sx_rule(SX_RULE_MISSING_TEXT), "there is no stored text %u", number);
    bp_sx_report_display(&watch->display, m);
}
