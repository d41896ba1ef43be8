#include "siebert/common/setup.h"

#include "siebert/common/text_store.h"

#define FONTS "normal|extended|user"
#define LANGUAGES "de|fr|en"
#define COLOURS "multi|red|green"
#define TIMEOUT_OPTION                                                                             \
    {                                                                                              \
        "timeout", BP_OPTION_CHOICE, "0",                                                          \
            "seconds without a telegram until it clears; 0 is never", "0|2|4|8|16|32|64|128", 0, 0 \
    }

/* Siebert, SX402 Profibus-DP Bedienungsanleitung, 8 "Anzeigeumfang". */
const bp_sx_variant bp_sx402_220_variant = {BP_SX402, 2, 20};
const bp_sx_variant bp_sx402_420_variant = {BP_SX402, 4, 20};
const bp_sx_variant bp_sx402_240_variant = {BP_SX402, 2, 40};

/* Siebert, SX602 Profibus operating instructions 3.0, 10 "Unit properties"; Siebert, SX602
 * DeviceNet Bedienungsanleitung, 2 "Anzeigeumfang": one line, in several widths. */
const bp_sx_variant bp_sx602_dp_variant = {BP_SX602_DP, 1, 0};
const bp_sx_variant bp_sx602_dn_variant = {BP_SX602_DN, 1, 0};

/* SX402, 5 "Menütabelle": items P and T, with the factory's values. */
const bp_option bp_sx402_options[] = {
    {"paging", BP_OPTION_CHOICE, "2", "seconds for each page", "2|5|10", 0, 0},
    TIMEOUT_OPTION,
    {0},
};

/* SX602 Profibus, 7 "Menu table"; SX602 DeviceNet, 5 "Menütabelle": items 10 and 20 to 24, with the
 * factory's values. SX602 Profibus, 10 "Unit properties": the widths and colours.
 * Assumed: unless told, a unit has 20 characters and three colours, and its clock starts in the
 * first year that the menu offers. */
const bp_option bp_sx602_options[] = {
    {"width", BP_OPTION_CHOICE, "20", "characters in the line", "4|6|8|10|12|20|40", 0, 0},
    {"colours", BP_OPTION_CHOICE, "multi", "its LEDs", COLOURS, 0, 0},
    {"paging", BP_OPTION_NUMBER, "3", "seconds for each page", NULL, 3, 30},
    TIMEOUT_OPTION,
    {"font", BP_OPTION_CHOICE, "normal", "the font that a text starts in", FONTS, 0, 0},
    {"language", BP_OPTION_CHOICE, "de", "the language of weekdays", LANGUAGES, 0, 0},
    {"start-text", BP_OPTION_CHOICE, "off", "show stored text 0 after power-on", "off|on", 0, 0},
    {"display-test", BP_OPTION_CHOICE, "off", "light all LEDs after power-on", "off|on", 0, 0},
    {"texts", BP_OPTION_FILE, NULL, "stored texts, one a line: number, blank, text", NULL, 0, 0},
    {"clock", BP_OPTION_TEXT, "2005-01-01T00:00:00", "where the model's clock starts", NULL, 0, 0},
    {0},
};

const bp_option bp_sx602_serial_options[] = {
    {"dialect", BP_OPTION_CHOICE, "dp", "the bus that the unit is built for", "dp|dn", 0, 0},
    {0},
};

static int32_t choice(const bp_settings *settings, const char *key, const char *choices) {
    const char *value = bp_settings_text(settings, key);
    return value ? bp_word_choice(bp_word_of(value), choices) : 0;
}

bp_sx_setup bp_sx_setup_of(const bp_model *model, const bp_settings *settings) {
    const bp_sx_variant *variant = model->variant;
    const bp_setting *texts = bp_settings_find(settings, "texts");
    const bool fixed = variant->characters > 0;
    const bool devicenet = bp_settings_is(settings, "dialect", "dn");
    return (bp_sx_setup){
        .dialect = &bp_sx_dialects[devicenet ? BP_SX602_DN : variant->dialect],
        .lines = variant->lines,
        .characters = fixed ? variant->characters : (uint32_t)bp_settings_number(settings, "width"),
        /* SX402, 8 "Anzeigefarbe": always green. */
        .only_colour = fixed ? BP_LED_GREEN : (bp_led)choice(settings, "colours", COLOURS),
        .paging = bp_settings_number(settings, "paging") * BP_SECOND,
        .timeout = bp_settings_number(settings, "timeout") * BP_SECOND,
        .font = (bp_sx_font)choice(settings, "font", FONTS),
        .language = (bp_sx_language)choice(settings, "language", LANGUAGES),
        .shows_start_text = bp_settings_is(settings, "start-text", "on"),
        .tests_at_start = bp_settings_is(settings, "display-test", "on"),
        .texts = texts ? texts->content : NULL,
        .knows_size = true,
        .knows_texts = true,
    };
}

/* Whether a setting is the option's own default, which nobody has confirmed. */
static bool is_default(const bp_model *model, const bp_settings *settings, const char *key) {
    const bp_option *option = bp_model_option(model, key);
    return option && bp_settings_text(settings, key) == option->fallback;
}

bp_sx_setup bp_sx_monitored_setup(const bp_model *model, const bp_settings *settings) {
    bp_sx_setup setup = bp_sx_setup_of(model, settings);
    setup.knows_texts = setup.texts != NULL;
    setup.knows_size = !settings->presumed && !is_default(model, settings, "width");
    setup.tests_at_start = false;
    setup.shows_start_text |= !setup.knows_texts && is_default(model, settings, "start-text");
    if (is_default(model, settings, "language"))
        setup.language = BP_SX_UNKNOWN_LANGUAGE;
    if (!setup.knows_size) {
        setup.lines = setup.lines > 1 ? BP_SX_MOST_LINES : 1;
        setup.characters = BP_SX_MOST_CHARACTERS;
    }
    return setup;
}

static bool read_pair(const char *text, unsigned *value) {
    *value = (unsigned)(text[0] - '0') * 10 + (unsigned)(text[1] - '0');
    return text[0] >= '0' && text[0] <= '9' && text[1] >= '0' && text[1] <= '9';
}

bool bp_sx_start_clock(const bp_settings *settings, bp_time now, bp_sx_clock *clock) {
    const char *text = bp_settings_text(settings, "clock");
    bp_sx_pairs date;
    bp_sx_pairs time;
    *clock = (bp_sx_clock){.at = now};
    if (!text)
        return true;
    if (strlen(text) != strlen("2005-01-01T00:00:00") || strncmp(text, "20", 2) != 0 ||
        !read_pair(text + 2, &date.third) || !read_pair(text + 5, &date.second) ||
        !read_pair(text + 8, &date.first) || !read_pair(text + 11, &time.first) ||
        !read_pair(text + 14, &time.second) || !read_pair(text + 17, &time.third) ||
        !bp_sx_is_date(date) || !bp_sx_is_time(time))
        return false;
    bp_sx_set_time(clock, now, time);
    bp_sx_set_date(clock, now, date, true);
    return true;
}

bool bp_sx_check_settings(const bp_model *model, const bp_settings *settings, bp_text *why) {
    const bp_sx_setup setup = bp_sx_setup_of(model, settings);
    bp_sx_clock clock;
    if (!bp_sx_start_clock(settings, 0, &clock)) {
        bp_text_add(why, "clock=%s: expected a moment from 2000 to 2099, as in 2004-08-20T20:45:15",
                    bp_settings_text(settings, "clock"));
        return false;
    }
    return !setup.texts ||
           bp_sx_check_store(setup.dialect, bp_settings_text(settings, "texts"), setup.texts, why);
}
