/* One pick display, an R225 or an R324. The monitor uses it too, to say what a command shows, so on
 * that it is no second opinion: the conformance cases are. */
#ifndef BP_MIPICK_COMMON_DISPLAY_H
#define BP_MIPICK_COMMON_DISPLAY_H

#include "mipick/codec/message.h"

#include <busproof/text.h>

/* The buttons that cause an event. */
typedef enum { MIPICK_CONFIRM, MIPICK_ZERO, MIPICK_INV, MIPICK_BUTTON_COUNT } bp_mipick_button;

typedef struct {
    uint8_t type; /* its control command, or 0 for an empty place */
    uint8_t digits[2];
    uint8_t options[3]; /* as an R225 takes them */
    uint8_t preset;     /* the value that the controller sent last */
    bool dark;          /* the digits are off */
    bool lamp_test;
} bp_mipick_display;

bp_mipick_display bp_mipick_display_new(uint8_t type);

/* Acts on a command. False if the display does not support it in this form, and stays silent. */
bool bp_mipick_display_command(bp_mipick_display *display, uint8_t address,
                               const bp_mipick_message *command, bp_mipick_message *confirmation);

void bp_mipick_display_show_address(bp_mipick_display *display, uint8_t address);
/* Returns the event. */
bp_mipick_message bp_mipick_display_press(bp_mipick_display *display, uint8_t address,
                                          bp_mipick_button button, bool held);
void bp_mipick_display_count(bp_mipick_display *display, bool up);

/* The digits as a number; 0 if they are no digits. */
uint8_t bp_mipick_display_value(const bp_mipick_display *display);

/* What the eye sees: "12", "5", "1.2" or "". */
bp_phrase bp_mipick_display_digits(const bp_mipick_display *display);

/* "on", "off", "slow" or "fast"; "steady", "slow" or "fast". */
const char *bp_mipick_display_led(const bp_mipick_display *display);
const char *bp_mipick_display_blink(const bp_mipick_display *display);

/* "12, LED on" and so on. */
void bp_mipick_display_summary(const bp_mipick_display *display, bp_text *text);

#endif
