#include "siebert/device/operator.h"

#include "siebert/common/render/picture.h"
#include "siebert/device/status_view.h"
#include "siebert/device/unit.h"

static bool at_end(const char *words) { return bp_next_word(&words).size == 0; }

static bool usage(bp_text *answer, const char *form) {
    bp_text_add(answer, "expected: %s", form);
    return false;
}

static bool show(const bp_sx_display *display, bp_time now, const char *words, bp_text *answer) {
    const bp_word word = bp_next_word(&words);
    if ((word.size > 0 && bp_word_choice(word, "colour|color") < 0) || !at_end(words))
        return usage(answer, "show [colour]");
    bp_sx_draw(display, now, word.size > 0, answer);
    return true;
}

/* Siebert, SX402 Profibus-DP Bedienungsanleitung, 5 "Menübedienung"; Siebert, SX602 Profibus
 * operating instructions 3.0, 7 "Menu operation"; Siebert, SX602 DeviceNet Bedienungsanleitung, 5
 * "Menübedienung": each key keeps the menu open, the SX602 shows its dot meanwhile, and closing it
 * is like power-on.
 * Assumed: the SX402, whose real menu appears in the display itself, shows its idle sign. The bus
 * stays up, though the manuals warn that it may fault. */
static bool work_menu(bp_sx_unit *unit, bp_time now, const char *words, bp_text *answer) {
    enum { OPEN, KEY, CLOSE };
    bp_sx_display *display = &unit->display;
    const int32_t action = bp_word_choice(bp_next_word(&words), "open|key|close");
    const bool is_open = display->menu_ends != 0;
    if (action < 0 || !at_end(words))
        return usage(answer, "menu open|key|close");
    if (action == CLOSE && is_open) {
        bp_sx_power_on(display, now);
    } else if (action == OPEN || (action == KEY && is_open)) {
        bp_sx_power_on(display, now);
        bp_sx_replace(display, now, BP_SX_SHOWS_IDLE, NULL);
        bp_sx_unit_drop(unit);
        display->test_ends = 0;
        display->menu_ends = now + BP_SX_MENU_TIMEOUT;
    }
    return true;
}

/* SX602 Profibus, 6 "Brightness", "Flashing"; SX602 DeviceNet, 4 "Helligkeit", "Blinken": F1 dims
 * and F2 flashes. */
static bool set_input(bp_sx_display *display, const char *words, bp_text *answer) {
    const int32_t input = bp_word_choice(bp_next_word(&words), "f1|f2|F1|F2");
    const int32_t level = bp_word_choice(bp_next_word(&words), "off|on");
    if (input < 0 || level < 0 || !at_end(words))
        return usage(answer, "input f1|f2 on|off");
    *(input % 2 == 0 ? &display->dim_input : &display->flash_input) = level == 1;
    return true;
}

static bool erase(bp_sx_unit *unit, const char *words, bp_text *answer) {
    const bp_sx_setup *setup = &unit->display.setup;
    int64_t number;
    if (!bp_word_number(bp_next_word(&words), 0, BP_SX_LAST_TEXT, &number) || !at_end(words))
        return usage(answer, "erase NUMBER, from 0 to 9999");
    return bp_sx_erase(setup->dialect, setup->texts, unit->edits, (uint32_t)number, answer);
}

bool bp_sx_control(void *state, bp_time now, const char *command, bp_text *answer,
                   const bp_outlet *outlet) {
    (void)outlet;
    bp_sx_unit *unit = state;
    bp_sx_display *display = &unit->display;
    const bool is_sx602 = display->setup.dialect->id != BP_SX402;
    const bp_word verb = bp_next_word(&command);
    bp_sx_advance(display, now);
    if (bp_word_is(verb, "look"))
        return bp_sx_look(display, now, command, answer);
    if (bp_word_is(verb, "show"))
        return show(display, now, command, answer);
    if (bp_word_is(verb, "menu"))
        return work_menu(unit, now, command, answer);
    if (is_sx602 && bp_word_is(verb, "input"))
        return set_input(display, command, answer);
    if (is_sx602 && bp_word_is(verb, "store"))
        return bp_sx_store(display->setup.dialect, unit->edits, bp_word_of(command), answer);
    if (is_sx602 && bp_word_is(verb, "erase"))
        return erase(unit, command, answer);
    return usage(answer,
                 is_sx602 ? "look, show, menu, input, store or erase" : "look, show or menu");
}
