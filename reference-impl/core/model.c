/* What is common to all models. Firmware links this file, so it must not call the registry. */
#include "core/words.h"

#include <busproof/model.h>
#include <string.h>

/* The model's options as one list, including those that an earlier table overrides. */
static const bp_option *option_at(const bp_model *model, size_t index) {
    for (size_t table = 0; table < BP_COUNT(model->options); table++)
        for (const bp_option *option = model->options[table]; option && option->key; option++)
            if (index-- == 0)
                return option;
    return NULL;
}

const bp_option *bp_model_option(const bp_model *model, const char *key) {
    const bp_option *option;
    for (size_t i = 0; (option = option_at(model, i)) != NULL; i++)
        if (strcmp(option->key, key) == 0)
            return option;
    return NULL;
}

static void name_the_keys(const bp_model *model, const char *unknown, bp_text *why) {
    bp_text_add(why, "%s has no setting '%s'; it has", model->name, unknown);
    const bp_option *option;
    for (size_t i = 0; (option = option_at(model, i)) != NULL; i++)
        if (bp_model_option(model, option->key) == option)
            bp_text_add(why, "%s %s", i == 0 ? "" : ",", option->key);
}

static bool check_setting(const bp_model *model, const bp_setting *setting, bp_text *why) {
    const bp_option *option = bp_model_option(model, setting->key);
    const bp_word value = bp_word_of(setting->value);
    int64_t number;
    if (!option)
        name_the_keys(model, setting->key, why);
    else if (option->kind == BP_OPTION_NUMBER &&
             !bp_word_number(value, option->minimum, option->maximum, &number))
        bp_text_add(why, "%s=%s: expected a number from %ld to %ld", setting->key, setting->value,
                    (long)option->minimum, (long)option->maximum);
    else if (option->kind == BP_OPTION_CHOICE && bp_word_choice(value, option->choices) < 0)
        bp_text_add(why, "%s=%s: expected %s", setting->key, setting->value, option->choices);
    else
        return true;
    return false;
}

bool bp_model_complete(const bp_model *model, bp_settings *settings, bp_text *why) {
    for (size_t i = 0; i < settings->count; i++)
        if (!check_setting(model, &settings->items[i], why))
            return false;
    const bp_option *option;
    for (size_t i = 0; (option = option_at(model, i)) != NULL; i++) {
        if (!option->fallback || bp_settings_find(settings, option->key) ||
            bp_model_option(model, option->key) != option)
            continue;
        if (!bp_settings_put(settings, option->key, option->fallback)) {
            bp_text_add(why, "more than %d settings", BP_MAX_SETTINGS);
            return false;
        }
    }
    return !model->check || model->check(model, settings, why);
}

bp_line bp_model_line(const bp_model *model, const bp_settings *settings) {
    bp_line line = {0};
    if (model->line)
        line = model->line(settings);
    else if (model->protocol && model->protocol->lines)
        line = model->protocol->lines[0];
    if (settings->baud != 0)
        line.baud = settings->baud;
    return line;
}

bool bp_model_parse(const bp_model *model, const char *text, uint8_t *bytes, size_t capacity,
                    size_t *size, bp_text *why) {
    if (model->parse)
        return model->parse(model, text, bytes, capacity, size, why);
    return bp_parse_hex(text, bytes, capacity, size, why);
}
