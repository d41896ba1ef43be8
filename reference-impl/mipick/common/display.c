#include "mipick/common/display.h"

/* microSYST, mipick General System Description 1.30, 7.3.6: HL, four characters, and V with three
 * more. The digits here are our own.
 * Assumed (rule mipick.version-separators): the hyphen and the full stop, which are barely legible
 * in our copy. */
static const char VERSION[] = "HL0000-V1.00";

/* Assumed: after power-on the digits and the LED are off, and the value is 0. */
bp_mipick_display bp_mipick_display_new(uint8_t type) {
    return (bp_mipick_display){
        .type = type, .digits = {'0', '0'}, .options = {BP_MIPICK_R225_LED_OFF}, .dark = true};
}

static uint8_t character_of(uint8_t digit) { return digit & (uint8_t)~BP_MIPICK_R225_POINT; }

static bool is_digit(uint8_t digit) {
    return character_of(digit) >= '0' && character_of(digit) <= '9';
}

uint8_t bp_mipick_display_value(const bp_mipick_display *display) {
    if (!is_digit(display->digits[0]) || !is_digit(display->digits[1]))
        return 0;
    return (uint8_t)((display->digits[0] & 0x0F) * 10 + (display->digits[1] & 0x0F));
}

static void set_value(bp_mipick_display *display, uint32_t value) {
    display->digits[0] =
        (uint8_t)((display->digits[0] & BP_MIPICK_R225_POINT) | ('0' + value / 10 % 10));
    display->digits[1] =
        (uint8_t)((display->digits[1] & BP_MIPICK_R225_POINT) | ('0' + value % 10));
}

/* System Description, 7.3.1: the display shows its own address.
 * Assumed: in decimal, with the LED off; of an address above 99, the last two digits. */
void bp_mipick_display_show_address(bp_mipick_display *display, uint8_t address) {
    *display = bp_mipick_display_new(display->type);
    display->dark = false;
    set_value(display, address);
}

/* System Description, 7.4: an R225 takes two digits and three option bytes. The digits are also the
 * preset for its + button. In the example of 5.2.1, an R324 takes two digits and two more bytes.
 * Assumed: those two do nothing, since their meaning is not published. */
static void take_control_command(bp_mipick_display *display, const bp_mipick_message *command) {
    *display = bp_mipick_display_new(display->type);
    display->dark = false;
    memcpy(display->digits, command->data + 1, sizeof display->digits);
    if (display->type == BP_MIPICK_R225)
        memcpy(display->options, command->data + 3, sizeof display->options);
    else
        display->options[0] = 0;
    display->preset = bp_mipick_display_value(display);
}

/* System Description, 7.3.5: ASCII digits or a binary value, by model. An R225 sends one binary
 * byte (7.4).
 * Assumed: an R324 sends its two digits in ASCII, and an R225 sends 0 if it shows no number. */
static void report_content(const bp_mipick_display *display, bp_writer *reply) {
    if (display->type == BP_MIPICK_R225) {
        bp_write_u8(reply, bp_mipick_display_value(display));
    } else {
        bp_write_u8(reply, character_of(display->digits[0]));
        bp_write_u8(reply, character_of(display->digits[1]));
    }
}

/* Adds to `reply` what follows the code in the confirmation. */
static void carry_out(bp_mipick_display *display, uint8_t address, const bp_mipick_message *command,
                      bp_writer *reply) {
    switch (command->data[0]) {
    case BP_MIPICK_SHOW_ADDRESS:
        bp_mipick_display_show_address(display, address);
        break;
    case BP_MIPICK_CLEAR:
        /* System Description, 7.3.2: clears the display.
         * Assumed: the LED goes off too, and all options are forgotten. */
        *display = bp_mipick_display_new(display->type);
        break;
    case BP_MIPICK_DEVICE_TYPE:
        /* System Description, 7.3.3: the type is the byte of the model's control command. */
        bp_write_u8(reply, display->type);
        break;
    case BP_MIPICK_LAMP_TEST:
        /* System Description, 7.3.4: 01 starts the test and 00 stops it.
         * Assumed: any other value starts it too, and what was shown before comes back. */
        display->lamp_test = command->data[1] != 0;
        break;
    case BP_MIPICK_CONTENT:
        report_content(display, reply);
        break;
    case BP_MIPICK_VERSION:
        bp_write_bytes(reply, (const uint8_t *)VERSION, sizeof VERSION - 1);
        break;
    default:
        take_control_command(display, command);
    }
}

/* System Description, 7.2.1: a confirmation has the display's address, repeats the code, and may
 * add data. A display ignores a broadcast that it does not support (7.1).
 * Assumed (rule mipick.unknown-command): it also ignores such a command to its own address.
 * Assumed: likewise a command of the wrong length; and both models know all of 7.3. */
bool bp_mipick_display_command(bp_mipick_display *display, uint8_t address,
                               const bp_mipick_message *command, bp_mipick_message *confirmation) {
    const uint8_t code = command->data[0];
    if (display->type == 0 || (code != display->type && !bp_mipick_is_general(code)) ||
        command->length != bp_mipick_usual_length(BP_CONTROLLER, command))
        return false;
    *confirmation = (bp_mipick_message){.address = address};
    bp_writer reply = bp_writer_in(confirmation->data, sizeof confirmation->data);
    bp_write_u8(&reply, code);
    carry_out(display, address, command, &reply);
    confirmation->length = (uint8_t)reply.size;
    return true;
}

/* System Description, 7.4: a button may switch the LED or the digits off, as options 2 say. Its
 * event has the button's status bit and the value in binary. An R324's short press looks the same
 * (5.2.2).
 * Assumed: a long press sets only its own bit. */
bp_mipick_message bp_mipick_display_press(bp_mipick_display *display, uint8_t address,
                                          bp_mipick_button button, bool held) {
    static const struct {
        uint8_t pressed, held, led_off, digits_off;
    } bits[MIPICK_BUTTON_COUNT] = {
        [MIPICK_CONFIRM] = {BP_MIPICK_R225_CONFIRM_PRESSED, BP_MIPICK_R225_CONFIRM_HELD,
                            BP_MIPICK_R225_LED_OFF_ON_CONFIRM,
                            BP_MIPICK_R225_DIGITS_OFF_ON_CONFIRM},
        [MIPICK_ZERO] = {BP_MIPICK_R225_ZERO_PRESSED, BP_MIPICK_R225_ZERO_HELD,
                         BP_MIPICK_R225_LED_OFF_ON_ZERO, BP_MIPICK_R225_DIGITS_OFF_ON_ZERO},
        [MIPICK_INV] = {BP_MIPICK_R225_INV_PRESSED, BP_MIPICK_R225_INV_HELD,
                        BP_MIPICK_R225_LED_OFF_ON_INV, BP_MIPICK_R225_DIGITS_OFF_ON_INV},
    };
    if (display->options[1] & bits[button].led_off)
        display->options[0] |= BP_MIPICK_R225_LED_OFF;
    if (display->options[1] & bits[button].digits_off)
        display->dark = true;
    const uint8_t status = held ? bits[button].held : bits[button].pressed;
    return (bp_mipick_message){
        address, 3, {BP_MIPICK_EVENT, status, bp_mipick_display_value(display)}};
}

/* System Description, 7.4: unless they are locked, + and - count from 0 to the preset, or to 99.
 * They have no status bit, so they cause no event.
 * Assumed: the count stops at both ends, and digits that are off do not count. */
void bp_mipick_display_count(bp_mipick_display *display, bool up) {
    const uint8_t value = bp_mipick_display_value(display);
    const uint8_t top =
        display->options[2] & BP_MIPICK_R225_COUNTS_TO_99 ? R225_MAX_VALUE : display->preset;
    if (!display->dark && !(display->options[2] & BP_MIPICK_R225_KEYS_LOCKED) &&
        (up ? value < top : value > 0))
        set_value(display, up ? value + 1U : value - 1U);
}

/* System Description, 7.4: bit 7 of a digit lights its point, and a leading zero shows only on
 * request.
 * Assumed: a zero with a point always shows, and the lamp test lights every segment. */
bp_phrase bp_mipick_display_digits(const bp_mipick_display *display) {
    if (display->lamp_test)
        return (bp_phrase){"8.8."};
    bp_phrase phrase = {""};
    size_t size = 0;
    const bool drops_zero =
        display->digits[0] == '0' && !(display->options[1] & BP_MIPICK_R225_LEADING_ZEROS);
    for (size_t i = drops_zero; i < sizeof display->digits && !display->dark; i++) {
        const uint8_t character = character_of(display->digits[i]);
        phrase.text[size++] = (char)(character >= ' ' && character <= '~' ? character : '?');
        if (display->digits[i] & BP_MIPICK_R225_POINT)
            phrase.text[size++] = '.';
    }
    return phrase;
}

/* System Description, 7.4: options 1 switch the LED off, or make it or the digits blink.
 * Assumed: off wins over blinking and fast over slow, and the lamp test lights the LED. */
const char *bp_mipick_display_led(const bp_mipick_display *display) {
    const uint8_t options = display->lamp_test ? 0 : display->options[0];
    if (options & BP_MIPICK_R225_LED_OFF)
        return "off";
    return options & BP_MIPICK_R225_LED_FAST   ? "fast"
           : options & BP_MIPICK_R225_LED_SLOW ? "slow"
                                               : "on";
}

const char *bp_mipick_display_blink(const bp_mipick_display *display) {
    const uint8_t options = display->options[0];
    return options & BP_MIPICK_R225_DIGITS_FAST   ? "fast"
           : options & BP_MIPICK_R225_DIGITS_SLOW ? "slow"
                                                  : "steady";
}

void bp_mipick_display_summary(const bp_mipick_display *display, bp_text *text) {
    const bp_phrase digits = bp_mipick_display_digits(display);
    const uint8_t options = display->options[0];
    bp_text_add(text, "%s", digits.text[0] != '\0' ? digits.text : "nothing");
    if (options & (BP_MIPICK_R225_DIGITS_SLOW | BP_MIPICK_R225_DIGITS_FAST))
        bp_text_add(text, " blinking %s", bp_mipick_display_blink(display));
    if (display->type != BP_MIPICK_R225)
        return;
    const char *led = bp_mipick_display_led(display);
    bp_text_add(text, led[0] == 'o' ? ", LED %s" : ", LED blinking %s", led);
    if (options >> BP_MIPICK_R225_BRIGHTNESS_SHIFT)
        bp_text_add(text, ", dimmed to step %d of 3", options >> BP_MIPICK_R225_BRIGHTNESS_SHIFT);
}
