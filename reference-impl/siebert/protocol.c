/* The protocol `siebert`: telegrams on the SX602's RS232 port. */
#include "siebert/machines.h"
#include "siebert/monitor/serial.h"

static const bp_line lines[] = {{9600, BP_PARITY_NONE, true}, {0}};

static const bp_layer *const layers[] = {&bp_siebert_layer, NULL};

static bool is_mostly_text(bp_reader bytes) {
    size_t controls = 0;
    size_t ascii = 0;
    size_t zeros = 0;
    while (bp_remaining(&bytes) > 0) {
        const uint8_t code = bp_read_u8(&bytes);
        zeros += code == 0;
        controls += code != 0 && code < ' ' && !bp_sx_is_ending(code);
        ascii += code >= ' ' && code <= '~';
    }
    return ascii > 0 && controls * 16 <= ascii && ascii * 3 >= bytes.size - zeros;
}

/* Lines of text might be anybody's; it takes sound commands to be sure. */
static uint32_t recognise(const bp_sample *sample) {
    enum { PLAIN_TEXT = 10, PLAIN_LINES = 30, EACH_COMMAND = 10, MOST = 95 };
    uint8_t bytes[BP_MAX_FRAME];
    bp_reader input =
        bp_reader_of(bytes, bp_sample_bytes(sample, BP_UNKNOWN_SIDE, bytes, sizeof bytes));
    if (!is_mostly_text(input))
        return 0;
    bp_sx_assembler telegram;
    uint32_t ended = 0;
    uint32_t sound = 0;
    uint32_t faulty = 0;
    for (telegram.size = 0; bp_sx_assemble(&telegram, &input); telegram.size = 0, ended++) {
        bp_sx_request request;
        bp_sx_parse(&bp_sx_dialects[BP_SX602_DP], 1, telegram.codes, telegram.size, &request);
        faulty += request.flaw != BP_SX_SOUND;
        sound += request.flaw == BP_SX_SOUND && request.operations != 0;
    }
    if (sound == 0 || sound * 2 < faulty)
        return ended > 0 ? PLAIN_LINES : PLAIN_TEXT;
    return BP_SURE + sound * EACH_COMMAND < MOST ? BP_SURE + sound * EACH_COMMAND : MOST;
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
    bp_reader codes = bp_reader_of(telegram->codes, bp_sx_kept(telegram));
    uint32_t found = 0;
    for (bp_sx_lexeme lexeme; bp_sx_next_lexeme(&bp_sx_dialects[BP_SX602_DP], &codes, &lexeme);) {
        const bp_sx_operation operation = lexeme.command ? lexeme.command->operation : BP_SX_TEXT;
        if (lexeme.faulty || operation == BP_SX_FORBIDDEN_FONT)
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
    .monitor_init = bp_sx_serial_monitor_init,
    .monitor_feed = bp_sx_serial_monitor_feed,
    .recognise = recognise,
    .measure = measure,
    .effects = effects,
};
