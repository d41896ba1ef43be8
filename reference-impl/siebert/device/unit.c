#include "siebert/device/unit.h"

void bp_sx_unit_drop(bp_sx_unit *unit) {
    unit->telegram.size = 0;
    if (unit->second)
        unit->second->size = 0;
}

void bp_sx_unit_init(bp_sx_unit *unit, const bp_model *model, const bp_settings *settings,
                     bp_time now) {
    const bp_sx_setup setup = bp_sx_setup_of(model, settings);
    if (unit->edits)
        unit->edits->count = 0;
    bp_sx_unit_drop(unit);
    bp_sx_display_init(&unit->display, &setup, unit->edits, now);
    bp_sx_start_clock(settings, now, &unit->display.clock);
}

/* Siebert, SX602 Profibus operating instructions 3.0, 6 "Reading out time/date"; Siebert, SX602
 * DeviceNet Bedienungsanleitung, 4 "Uhrzeit/Datum auslesen": $RH sends the time and $RD the weekday
 * and date, on the RS232 port.
 * Assumed (rule siebert.reply-digits): they read as $HA, or as $DW and $DA, and end with CR LF. */
static void send_clock(const bp_sx_unit *unit, bp_time now, const char *pattern,
                       const bp_outlet *outlet) {
    char buffer[24];
    bp_text line = bp_text_in(buffer, sizeof buffer);
    bp_sx_clock_spell(&unit->display.clock, now, unit->display.setup.language, pattern, &line);
    outlet->transmit(outlet->context, &(bp_chunk){.time = now,
                                                  .bytes = (const uint8_t *)buffer,
                                                  .size = line.size,
                                                  .from = BP_DEVICE,
                                                  .port = unit->second ? BP_SECOND_PORT : 0});
}

bool bp_sx_unit_read(bp_sx_unit *unit, bp_sx_assembler *telegram, bp_time now, bp_reader input,
                     const bp_outlet *outlet) {
    bool restarted = false;
    for (; bp_sx_assemble(telegram, &input); telegram->size = 0) {
        bp_sx_request request;
        if (!bp_sx_take(&unit->display, now, telegram->codes, telegram->size, &request) ||
            request.flaw != BP_SX_SOUND)
            continue;
        if (request.operation == BP_SX_READ_TIME)
            send_clock(unit, now, "h:m:s\r\n", outlet);
        else if (request.operation == BP_SX_READ_DATE)
            send_clock(unit, now, "W D.M.CY\r\n", outlet);
        restarted |= request.operation == BP_SX_RESTART;
    }
    bp_sx_advance(&unit->display, now);
    /* Assumed: what arrives while the menu is open is not kept for later. */
    if (unit->display.menu_ends != 0)
        telegram->size = 0;
    return restarted;
}
