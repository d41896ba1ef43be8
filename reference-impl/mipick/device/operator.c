#include "mipick/device/operator.h"

#include "core/words.h"

const char bp_mipick_operator_help[] =
    "press ADDRESS [confirm|zero|inv] [long]   a button; zero is the one marked Ø\n"
    "press ADDRESS plus|minus                  count up or down\n"
    "fault ADDRESS led|display                 the display reports a fault\n"
    "unplug ADDRESS\n"
    "plug ADDRESS [r225|r324]\n"
    "look ADDRESS digits|led|blink|brightness|model\n"
    "show [ADDRESS]";

typedef struct {
    bp_mipick_unit *unit;
    bp_time now;
    const char *rest;
    bp_text *answer;
    uint8_t address;
    bp_mipick_display *display;
} operation;

/* The next word's position among the choices; `fallback` if there is none; -1 if it is wrong. */
static int32_t take_choice(operation *o, const char *choices, int32_t fallback) {
    const bp_word word = bp_next_word(&o->rest);
    const int32_t choice = word.size == 0 ? fallback : bp_word_choice(word, choices);
    if (choice < 0)
        bp_text_add(o->answer, "expected %s", choices);
    return choice;
}

static bool is_complete(operation *o) {
    const bp_word surplus = bp_next_word(&o->rest);
    if (surplus.size > 0)
        bp_text_add(o->answer, "unexpected '%.*s'", BP_WORD(surplus));
    return surplus.size == 0;
}

/* microSYST, mipick General System Description 1.30, 5.2.2: the example of a short press is all
 * that is published of an R324's events. */
static bool is_r225(operation *o) {
    if (o->display->type != BP_MIPICK_R225)
        bp_text_add(o->answer, "of an R324 only a short press of its button is documented");
    return o->display->type == BP_MIPICK_R225;
}

static bool report(operation *o, bp_mipick_message event) {
    bp_mipick_unit_report(o->unit, o->now, &event);
    if (!o->unit->connected)
        bp_text_add(o->answer, "no controller is connected to hear of it");
    return true;
}

static bool press(operation *o) {
    const int32_t button = take_choice(o, "confirm|zero|inv|plus|minus", MIPICK_CONFIRM);
    const int32_t held = button < 0 ? -1 : take_choice(o, "short|long", 0);
    if (held < 0 || !is_complete(o) || ((button != MIPICK_CONFIRM || held) && !is_r225(o)))
        return false;
    if (button < MIPICK_BUTTON_COUNT)
        return report(
            o, bp_mipick_display_press(o->display, o->address, (bp_mipick_button)button, held));
    bp_mipick_display_count(o->display, button == MIPICK_BUTTON_COUNT);
    return true;
}

/* System Description, 7.4: an event that reports no button has no value. */
static bool fault(operation *o) {
    const int32_t part = take_choice(o, "led|display", -1);
    const uint8_t status = part == 0 ? BP_MIPICK_R225_LED_FAULT : BP_MIPICK_R225_DISPLAY_FAULT;
    return part >= 0 && is_complete(o) && is_r225(o) &&
           report(o, (bp_mipick_message){o->address, 2, {BP_MIPICK_EVENT, status}});
}

static bool unplug(operation *o) {
    if (!is_complete(o))
        return false;
    bp_mipick_unit_plug(o->unit, o->now, o->address, 0);
    return true;
}

static bool plug(operation *o) {
    const int32_t model = take_choice(o, "r225|r324", 0);
    if (model < 0 || !is_complete(o))
        return false;
    bp_mipick_unit_plug(o->unit, o->now, o->address, model == 0 ? BP_MIPICK_R225 : BP_MIPICK_R324);
    return true;
}

static const char *model_name(const bp_mipick_display *display) {
    return display->type == BP_MIPICK_R225 ? "r225" : "r324";
}

static bool look(operation *o) {
    const int32_t property = take_choice(o, "digits|led|blink|brightness|model", 0);
    if (property < 0 || !is_complete(o))
        return false;
    const bp_phrase digits = bp_mipick_display_digits(o->display);
    const char brightness[] = {
        (char)('0' + (o->display->options[0] >> BP_MIPICK_R225_BRIGHTNESS_SHIFT)), '\0'};
    const char *const values[] = {digits.text, bp_mipick_display_led(o->display),
                                  bp_mipick_display_blink(o->display), brightness,
                                  model_name(o->display)};
    bp_text_add(o->answer, "%s", values[property]);
    return true;
}

static bool show_one(operation *o) {
    bp_text_add(o->answer, "display %3u  %s  ", o->address, model_name(o->display));
    bp_mipick_display_summary(o->display, o->answer);
    return true;
}

static bool show_all(operation *o) {
    bp_text_add(o->answer, "%s", o->unit->connected ? "controller connected" : "no controller");
    for (o->address = 0; o->address < BP_MIPICK_ADDRESSES; o->address++) {
        o->display = &o->unit->displays[o->address];
        if (o->display->type != 0) {
            bp_text_add(o->answer, "\n");
            show_one(o);
        }
    }
    return true;
}

typedef enum { SHOW, LOOK, PRESS, FAULT, UNPLUG, PLUG } verb;

/* System Description, 6.2.2: a unit whose messages are not fetched stops polling, so it would not
 * notice what the operator does. */
static bool find_display(operation *o, verb action, bp_word word) {
    int64_t address;
    if (!bp_word_number(word, 0, BP_MIPICK_ADDRESSES - 1, &address)) {
        bp_text_add(o->answer, "expected an address from 0 to 127");
        return false;
    }
    o->address = (uint8_t)address;
    o->display = &o->unit->displays[address];
    if ((o->display->type == 0) != (action == PLUG))
        bp_text_add(o->answer, "address %u has %s display", o->address,
                    action == PLUG ? "a" : "no");
    else if (action >= PRESS && !bp_mipick_unit_has_room(o->unit))
        bp_text_add(o->answer, "the unit has stopped polling until its messages are fetched");
    else
        return true;
    return false;
}

bool bp_mipick_operate(bp_mipick_unit *unit, bp_time now, const char *command, bp_text *answer) {
    static bool (*const actions[])(operation *) = {show_one, look, press, fault, unplug, plug};
    operation o = {.unit = unit, .now = now, .rest = command, .answer = answer};
    const int32_t action = take_choice(&o, "show|look|press|fault|unplug|plug", -1);
    const bp_word target = bp_next_word(&o.rest);
    if (action == SHOW && (target.size == 0 || bp_word_is(target, "colour")))
        return show_all(&o);
    return action >= 0 && find_display(&o, (verb)action, target) && actions[action](&o);
}
