#include "support/config/named_devices.h"

#include "core/words.h"
#include "support/memory.h"

#include <stdio.h>

enum { HIGHEST_ADDRESS = 255 };

static bool is_named(const named_devices *devices, int32_t address) {
    for (size_t i = 0; i < devices->count; i++)
        if (devices->items[i].address == address)
            return true;
    return false;
}

static void append(named_devices *devices, bp_named_device device, model_setup *setup) {
    devices->setups = grow(devices->setups, devices->count, sizeof(model_setup *));
    devices->setups[devices->count] = setup;
    *APPEND(devices->items, devices->count) = device;
}

static void discard(model_setup *setup) {
    if (setup)
        model_setup_free(setup);
    free(setup);
}

/* Cuts `text` at the comma before the next KEY=, and returns what follows it, or NULL. */
static char *cut_at_next_key(char *text) {
    for (char *comma = strchr(text, ','); comma; comma = strchr(comma + 1, ',')) {
        if (comma[1 + strcspn(comma + 1, ",=")] == '=') {
            *comma = '\0';
            return comma + 1;
        }
    }
    return NULL;
}

/* The station's address is also the model's setting of that name, where it has one. */
static void assign_address(model_setup *setup, int64_t address) {
    const bp_option *option = bp_model_option(setup->model, "address");
    if (!option || option->kind != BP_OPTION_NUMBER || address < option->minimum ||
        address > option->maximum)
        return;
    char value[8];
    (void)snprintf(value, sizeof value, "%d", (int)address);
    (void)bp_settings_put(&setup->settings, "address", model_setup_own(setup, copy_string(value)));
}

static exit_status read_setup(model_setup *setup, int64_t address, const char *text, failure *why) {
    char *rest = model_setup_own(setup, copy_string(text));
    const char *name = strsep(&rest, ",");
    setup->model = find_model(name, why);
    if (!setup->model)
        return EXIT_USAGE;
    assign_address(setup, address);
    while (rest) {
        char *assignment = rest;
        rest = cut_at_next_key(assignment);
        const exit_status status = model_setup_assign(setup, assignment, why);
        if (status != EXIT_FINE)
            return status;
    }
    return model_setup_complete(setup, why) ? EXIT_FINE : EXIT_USAGE;
}

static bool read_address(const named_devices *devices, const char *text, int64_t *address,
                         failure *why) {
    const bp_word word = {text, strcspn(text, "=")};
    if (text[word.size] != '=' || !bp_word_number(word, 0, HIGHEST_ADDRESS, address))
        return FAIL(why, "expected ADDRESS=MODEL, with an address from 0 to %d", HIGHEST_ADDRESS);
    return !is_named(devices, (int32_t)*address) ||
           FAIL(why, "station %d is named twice", (int)*address);
}

exit_status named_devices_add(named_devices *devices, const char *text, failure *why) {
    int64_t address = 0;
    model_setup *setup = allocate(sizeof *setup);
    const exit_status status = read_address(devices, text, &address, why)
                                   ? read_setup(setup, address, strchr(text, '=') + 1, why)
                                   : EXIT_USAGE;
    if (status == EXIT_FINE) {
        append(devices, (bp_named_device){(int32_t)address, setup->model, &setup->settings}, setup);
    } else {
        failure_place(why, "device '%s'", text);
        discard(setup);
    }
    return status;
}

static bool adopt_settings(model_setup *setup, const bp_settings *stored, failure *why) {
    for (size_t i = 0; i < stored->count; i++) {
        const bp_option *option = bp_model_option(setup->model, stored->items[i].key);
        if (option && option->kind != BP_OPTION_FILE)
            (void)bp_settings_put(&setup->settings, option->key,
                                  model_setup_own(setup, copy_string(stored->items[i].value)));
    }
    return model_setup_complete(setup, why);
}

static bool add_stored(named_devices *devices, int32_t address, const char *model,
                       const bp_settings *settings, failure *why) {
    if (is_named(devices, address))
        return true;
    if (devices->count >= MAX_NAMED_DEVICES)
        return FAIL(why, "more than %d named devices", MAX_NAMED_DEVICES);
    model_setup *setup = allocate(sizeof *setup);
    setup->model = find_model(model, why);
    if (!setup->model || !adopt_settings(setup, settings, why)) {
        failure_place(why, "the capture's device at address %d is left out", (int)address);
        discard(setup);
        return false;
    }
    append(devices, (bp_named_device){address, setup->model, &setup->settings}, setup);
    return true;
}

bool named_devices_add_stored(named_devices *devices, const bp_record *record, failure *why) {
    bp_reader in = bp_reader_of(record->devices, record->devices_size);
    bool fine = true;
    while (bp_remaining(&in) > 0) {
        int32_t address;
        const char *model;
        bp_settings settings;
        if (!bp_record_read_device(&in, &address, &model, &settings))
            return FAIL(why, "the capture's list of devices is damaged");
        fine &= add_stored(devices, address, model, &settings, why);
    }
    return fine;
}

void named_devices_borrow(named_devices *devices, const bp_named_device *items, size_t count) {
    for (size_t i = 0; i < count; i++)
        append(devices, items[i], NULL);
}

void named_devices_free(named_devices *devices) {
    for (size_t i = 0; i < devices->count; i++)
        discard(devices->setups[i]);
    free(devices->setups);
    free(devices->items);
    *devices = (named_devices){0};
}
