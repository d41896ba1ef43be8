#include "core/words.h"

#include <busproof/settings.h>
#include <string.h>

bool bp_settings_put(bp_settings *settings, const char *key, const char *value) {
    const bp_setting *known = bp_settings_find(settings, key);
    if (!known && settings->count == BP_MAX_SETTINGS)
        return false;
    const size_t index = known ? (size_t)(known - settings->items) : settings->count++;
    settings->items[index] = (bp_setting){.key = key, .value = value};
    return true;
}

const bp_setting *bp_settings_find(const bp_settings *settings, const char *key) {
    for (size_t i = 0; i < settings->count; i++)
        if (strcmp(settings->items[i].key, key) == 0)
            return &settings->items[i];
    return NULL;
}

const char *bp_settings_text(const bp_settings *settings, const char *key) {
    const bp_setting *setting = bp_settings_find(settings, key);
    return setting ? setting->value : NULL;
}

int32_t bp_settings_number(const bp_settings *settings, const char *key) {
    const char *value = bp_settings_text(settings, key);
    int64_t number = 0;
    if (!value || !bp_word_number(bp_word_of(value), INT32_MIN, INT32_MAX, &number))
        return 0;
    return (int32_t)number;
}

bool bp_settings_is(const bp_settings *settings, const char *key, const char *value) {
    const char *given = bp_settings_text(settings, key);
    return given && strcmp(given, value) == 0;
}
