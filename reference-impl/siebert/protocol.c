#include "siebert/protocol.h"

#include "siebert/monitor/probe.h"
#include "siebert/monitor/serial.h"
#include "siebert/renderer.h"

/* Siebert, SX602 Profibus operating instructions 3.0, 2 "Serial interface"; Siebert, SX602
 * DeviceNet Bedienungsanleitung, 2 "Serielle Schnittstelle": always 9600 bit/s, 8N1, with
 * RTS/CTS. */
static const bp_line lines[] = {{9600, BP_PARITY_NONE, true}, {0}};

bp_line bp_sx_serial_line(const bp_settings *settings) {
    (void)settings;
    return lines[0];
}

static const bp_layer *const layers[] = {&bp_siebert_layer, NULL};

static const bp_named_device *named_display(const bp_monitor_config *config) {
    for (size_t i = 0; i < config->device_count; i++) {
        const bp_model *model = config->devices[i].model;
        /* An SX402 has no such port, but its telegrams may have been logged without their bus. */
        if (model->protocol == &bp_siebert_protocol || model->second_port == &bp_siebert_protocol ||
            (model->screen && config->devices[i].address == 0))
            return &config->devices[i];
    }
    return NULL;
}

/* The renderer's description of the SX602 stands in for the model, which would link its device. */
static void presume_display(bp_sx_serial_monitor *serial, bp_time tolerance) {
    const bp_model *display = &bp_sx602_rs232_renderer.display;
    bp_settings presumed = {.presumed = true};
    char unused[1];
    bp_text why = bp_text_in(unused, sizeof unused);
    bp_model_complete(display, &presumed, &why);
    bp_sx_serial_monitor_init(serial, display, &presumed, tolerance);
}

static void monitor_init(void *state, const bp_monitor_config *config) {
    const bp_named_device *named = named_display(config);
    if (named)
        bp_sx_serial_monitor_init(state, named->model, named->settings, config->tolerance);
    else
        presume_display(state, config->tolerance);
}

static size_t measure(const uint8_t *bytes, size_t size) {
    for (bp_reader input = bp_reader_of(bytes, size); bp_remaining(&input) > 0;) {
        const uint8_t code = bp_read_u8(&input);
        if (bp_sx_is_ending(code))
            return input.offset + (code == BP_SX_CR && bp_peek(&input, 0) == BP_SX_LF);
        if (input.offset == BP_MAX_FRAME)
            return BP_MAX_FRAME;
    }
    return 0;
}

/* The PC tools rewrite the display's memory through this port with commands that are not
 * published, so an unknown one may do anything. */
static uint32_t effects_of(const bp_sx_assembler *telegram) {
    const bp_sx_dialect *dialect = &bp_sx_dialects[BP_SX602_DP];
    const size_t size = bp_sx_kept(telegram);
    uint32_t found = 0;
    bp_sx_token token;
    for (size_t at = 0; bp_sx_decode_token(dialect, telegram->codes, size, at, &token);
         at += token.length) {
        const bp_sx_operation operation = token.operation;
        if (operation == BP_SX_FAULTY || operation == BP_SX_FORBIDDEN_FONT)
            found |= BP_ANY_EFFECT;
        else if (operation == BP_SX_RESTART)
            found |= BP_RESET;
        else if (operation == BP_SX_SET_TIME || operation == BP_SX_SET_DATE ||
                 operation == BP_SX_SET_WEEKDAY)
            found |= BP_WRITE;
    }
    return found;
}

static uint32_t effects(const uint8_t *bytes, size_t size) {
    bp_reader input = bp_reader_of(bytes, size);
    bp_sx_assembler telegram;
    uint32_t found = 0;
    while (bp_remaining(&input) > 0) {
        telegram.size = 0;
        bp_sx_assemble(&telegram, &input);
        found |= effects_of(&telegram);
    }
    return found;
}

const bp_protocol bp_siebert_protocol = {
    .name = "siebert",
    .title = "Siebert SX602, RS232 port",
    .medium = BP_SERIAL,
    .lines = lines,
    .layers = layers,
    .monitor_size = sizeof(bp_sx_serial_monitor),
    .monitor_init = monitor_init,
    .monitor_feed = bp_sx_serial_monitor_feed,
    .recognise = bp_sx_probe,
    .measure = measure,
    .effects = effects,
};

const bp_protocol *bp_protocol_siebert(void) { return &bp_siebert_protocol; }
