#include "siebert/codec/commands.h"

#include "core/reader.h"

enum {
    ONLY_402 = 1 << BP_SX402,
    ONLY_DP = 1 << BP_SX602_DP,
    BOTH_602 = 1 << BP_SX602_DP | 1 << BP_SX602_DN,
    ALL = ONLY_402 | BOTH_602,
};

/* The command tables of Siebert, SX402 Profibus-DP Bedienungsanleitung, 3 "Befehle" and 4; Siebert,
 * SX602 Profibus operating instructions 3.0, 6 "Command table"; and Siebert, SX602 DeviceNet
 * Bedienungsanleitung, 4 "Befehle". Numbers in brackets are the tables' own rows. */
const bp_sx_command bp_sx_commands[] = {
    /* SX402 [7], Profibus [32], DeviceNet [31]. */
    {"$", "dollar sign", BP_SX_DOLLAR, BP_SX_INSIDE, ALL, 0, 0, 0, NULL},
    /* Inside a text: SX402 [4, 5], Profibus [7, 8], DeviceNet [6, 7].
     * Alone: SX402 [8, 9], Profibus [33, 34], DeviceNet [32, 33]. */
    {"F1", "flashing on", BP_SX_FLASH, BP_SX_INSIDE | BP_SX_ALONE, ALL, 0, 0, true, NULL},
    {"F0", "flashing off", BP_SX_FLASH, BP_SX_INSIDE | BP_SX_ALONE, ALL, 0, 0, false, NULL},
    /* SX402 [3], Profibus [6]; the DeviceNet manual has no row for it, but names it in [8]. */
    {"C", "line break", BP_SX_BREAK, BP_SX_INSIDE, ALL, 0, 0, 0, NULL},
    /* SX402 [6] with three digits; Profibus [31], DeviceNet [30] with four. */
    {"G", "bar graph", BP_SX_BAR, BP_SX_INSIDE, ONLY_402, 3, 3, 0, NULL},
    {"G", "bar graph", BP_SX_BAR, BP_SX_INSIDE, BOTH_602, 4, 4, 0, NULL},
    /* Profibus [9], DeviceNet [8]. */
    {"Y", "marquee", BP_SX_MARQUEE, BP_SX_INSIDE, BOTH_602, 0, 0, 0, NULL},
    /* Profibus [10 to 15], DeviceNet [9 to 14]. */
    {"M1", "normal font", BP_SX_FONT, BP_SX_INSIDE, BOTH_602, 0, 0, BP_SX_NORMAL_FONT, NULL},
    {"M2", "extended font", BP_SX_FONT, BP_SX_INSIDE, BOTH_602, 0, 0, BP_SX_EXTENDED_FONT, NULL},
    {"M3", "forbidden font", BP_SX_FORBIDDEN_FONT, BP_SX_INSIDE, BOTH_602, 0, 0, 3, NULL},
    {"M4", "forbidden font", BP_SX_FORBIDDEN_FONT, BP_SX_INSIDE, BOTH_602, 0, 0, 4, NULL},
    {"M5", "user font", BP_SX_FONT, BP_SX_INSIDE, BOTH_602, 0, 0, BP_SX_USER_FONT, NULL},
    {"M6", "forbidden font", BP_SX_FORBIDDEN_FONT, BP_SX_INSIDE, BOTH_602, 0, 0, 6, NULL},
    /* Profibus [16 to 18], DeviceNet [15 to 17]. */
    {"A0", "red", BP_SX_COLOUR, BP_SX_INSIDE, BOTH_602, 0, 0, BP_LED_RED, NULL},
    {"A1", "green", BP_SX_COLOUR, BP_SX_INSIDE, BOTH_602, 0, 0, BP_LED_GREEN, NULL},
    {"A2", "orange", BP_SX_COLOUR, BP_SX_INSIDE, BOTH_602, 0, 0, BP_LED_ORANGE, NULL},
    /* Profibus [19], DeviceNet [18]. */
    {"VS", "placeholder", BP_SX_PLACEHOLDER, BP_SX_INSIDE, BOTH_602, 0, 0, 0, NULL},
    /* Profibus [20 to 30], DeviceNet [19 to 29]. */
    {"HA", "time", BP_SX_CLOCK_FIELD, BP_SX_INSIDE, BOTH_602, 0, 0, BP_SX_CLOCK_TIME, "h:m:s"},
    {"HH", "hour", BP_SX_CLOCK_FIELD, BP_SX_INSIDE, BOTH_602, 0, 0, BP_SX_CLOCK_HOUR, "h"},
    {"HM", "minute", BP_SX_CLOCK_FIELD, BP_SX_INSIDE, BOTH_602, 0, 0, BP_SX_CLOCK_MINUTE, "m"},
    {"HS", "second", BP_SX_CLOCK_FIELD, BP_SX_INSIDE, BOTH_602, 0, 0, BP_SX_CLOCK_SECOND, "s"},
    {"DA", "date", BP_SX_CLOCK_FIELD, BP_SX_INSIDE, BOTH_602, 0, 0, BP_SX_CLOCK_DATE, "D.M.CY"},
    {"DB", "short date", BP_SX_CLOCK_FIELD, BP_SX_INSIDE, BOTH_602, 0, 0, BP_SX_CLOCK_SHORT_DATE,
     "D.M.Y"},
    {"DD", "day", BP_SX_CLOCK_FIELD, BP_SX_INSIDE, BOTH_602, 0, 0, BP_SX_CLOCK_DAY, "D"},
    {"DM", "month", BP_SX_CLOCK_FIELD, BP_SX_INSIDE, BOTH_602, 0, 0, BP_SX_CLOCK_MONTH, "M"},
    {"DY", "year", BP_SX_CLOCK_FIELD, BP_SX_INSIDE, BOTH_602, 0, 0, BP_SX_CLOCK_YEAR, "CY"},
    {"DZ", "short year", BP_SX_CLOCK_FIELD, BP_SX_INSIDE, BOTH_602, 0, 0, BP_SX_CLOCK_SHORT_YEAR,
     "Y"},
    {"DW", "weekday", BP_SX_CLOCK_FIELD, BP_SX_INSIDE, BOTH_602, 0, 0, BP_SX_CLOCK_WEEKDAY, "W"},

    /* SX402 [2], Profibus [5], DeviceNet [5]. */
    {"E", "clear", BP_SX_CLEAR, BP_SX_ALONE, ALL, 0, 0, 0, NULL},
    /* SX402 [10], Profibus [38], DeviceNet [36]. */
    {"0", "restart", BP_SX_RESTART, BP_SX_ALONE, ALL, 0, 0, 0, NULL},
    /* SX402 [11 to 14]. */
    {"L", "select line", BP_SX_LINE, BP_SX_LEADS, ONLY_402, 1, 1, 0, NULL},
    /* Profibus [2], DeviceNet [2]. */
    {"T", "call stored text", BP_SX_STORED_TEXT, BP_SX_ALONE, BOTH_602, 1, 4, 0, NULL},
    /* Profibus [4, 3], DeviceNet [4, 3]. */
    {"VP", "insertion position", BP_SX_POSITION, BP_SX_ALONE, BOTH_602, 1, 3, 0, NULL},
    {"VE", "fill placeholders", BP_SX_FILL, BP_SX_LEADS, BOTH_602, 0, 0, 0, NULL},
    /* Profibus [35 to 37], DeviceNet [34, 35]. */
    {"B0", "normal brightness", BP_SX_BRIGHTNESS, BP_SX_ALONE, BOTH_602, 0, 0, BP_SX_BRIGHT, NULL},
    {"B1", "reduced brightness", BP_SX_BRIGHTNESS, BP_SX_ALONE, BOTH_602, 0, 0, BP_SX_DIMMED, NULL},
    {"B2", "blank", BP_SX_BRIGHTNESS, BP_SX_ALONE, ONLY_DP, 0, 0, BP_SX_BLANKED, NULL},
    /* Profibus [39 to 41], DeviceNet [37, 38]. */
    {"SH", "set time", BP_SX_SET_TIME, BP_SX_ALONE, BOTH_602, 6, 6, 0, NULL},
    {"SD", "set date", BP_SX_SET_DATE, BP_SX_ALONE, BOTH_602, 6, 6, 0, NULL},
    {"SW", "set weekday", BP_SX_SET_WEEKDAY, BP_SX_ALONE, ONLY_DP, 1, 1, 0, NULL},
    /* Profibus [42, 43], DeviceNet [39, 40]. */
    {"RH", "read time", BP_SX_READ_TIME, BP_SX_ALONE, BOTH_602, 0, 0, 0, NULL},
    {"RD", "read date", BP_SX_READ_DATE, BP_SX_ALONE, BOTH_602, 0, 0, 0, NULL},
    {0},
};

static bool takes_value(const bp_sx_command *command, uint32_t value) {
    if (command->most_digits == 0)
        return value == command->value;
    for (size_t i = 0; i < command->most_digits; i++)
        value /= 10;
    return value == 0;
}

static size_t write_command(const bp_sx_command *command, uint32_t value, uint8_t *bytes,
                            size_t capacity) {
    char buffer[sizeof "$SHhhmmss"];
    bp_text text = bp_text_in(buffer, sizeof buffer);
    bp_text_add(&text, "$%s", command->code);
    if (command->most_digits > 0)
        bp_text_add(&text, "%0*lu", (int)command->least_digits, (unsigned long)value);
    bp_writer writer = bp_writer_in(bytes, capacity);
    bp_write_bytes(&writer, (const uint8_t *)buffer, text.size);
    return writer.size;
}

size_t bp_sx_encode_command(const bp_sx_dialect *dialect, bp_sx_operation operation, uint32_t value,
                            uint8_t *bytes, size_t capacity) {
    if (operation == BP_SX_FORBIDDEN_FONT)
        return 0;
    for (const bp_sx_command *command = bp_sx_commands; command->code; command++)
        if (command->operation == operation && bp_sx_speaks(dialect, command) &&
            takes_value(command, value))
            return write_command(command, value, bytes, capacity);
    return 0;
}
