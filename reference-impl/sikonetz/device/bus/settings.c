/* Filling a bus from the settings. */
#include "sikonetz/device/bus/bus.h"

#include "sikonetz/common/slave_list.h"

typedef struct {
    const bp_model *at[SIKO_ADDRESSES];
    uint8_t main_address;
} roster;

/* One entry of `slave-settings`, such as "1-3:limits=on". */
typedef struct {
    uint8_t first, last;
    bp_word key, value;
} assignment;

static bool read_roster(const bp_model *model, const bp_settings *settings, roster *list,
                        bp_text *why) {
    *list = (roster){.main_address = (uint8_t)bp_settings_number(settings, "address")};
    if (list->main_address != SIKO_MASTER)
        list->at[list->main_address] = model;
    bp_siko_listed listed;
    for (bp_word rest = bp_siko_slave_list(settings); rest.size > 0;) {
        if (!bp_siko_next_slaves(&rest, &listed, why))
            return false;
        for (uint8_t address = listed.first; address <= listed.last; address++) {
            if (list->at[address]) {
                bp_text_add(why, "slaves: address %u is used twice", address);
                return false;
            }
            list->at[address] = listed.model;
        }
    }
    return true;
}

static bp_word assignments_of(const bp_settings *settings) {
    const char *text = bp_settings_text(settings, "slave-settings");
    return bp_word_of(text ? text : "");
}

static bool next_assignment(bp_word *rest, assignment *next, bp_text *why) {
    const bp_word entry = bp_split(rest, ',');
    next->value = entry;
    const bool has_addresses =
        bp_siko_read_addresses(bp_split(&next->value, ':'), &next->first, &next->last);
    next->key = bp_split(&next->value, '=');
    if (!has_addresses)
        bp_text_add(why, "slave-settings: '%.*s' is not ADDRESS:KEY=VALUE or FIRST-LAST:KEY=VALUE",
                    BP_WORD(entry));
    return has_addresses;
}

static bool read_assignment(const bp_model *model, const assignment *given,
                            bp_siko_parameter *parameter, int32_t *value, bp_text *why) {
    if (!model) {
        bp_text_add(why, "slave-settings: '%.*s' is set at an address without a slave",
                    BP_WORD(given->key));
        return false;
    }
    *parameter = bp_siko_find_parameter(model, given->key, why);
    return *parameter != SIKO_UNKNOWN &&
           bp_siko_read_value(bp_siko_option(model, *parameter), given->value, value, why);
}

/* `bus` is NULL to check only. */
static bool assign(const roster *list, const bp_settings *settings, bp_siko_bus *bus,
                   bp_text *why) {
    assignment next;
    bp_siko_parameter parameter;
    int32_t value;
    for (bp_word rest = assignments_of(settings); rest.size > 0;) {
        if (!next_assignment(&rest, &next, why))
            return false;
        for (uint8_t address = next.first; address <= next.last; address++) {
            if (!read_assignment(list->at[address], &next, &parameter, &value, why))
                return false;
            if (bus)
                bus->slaves[address].values[parameter] = bus->slaves[address].defaults[parameter] =
                    value;
        }
    }
    return true;
}

bool bp_siko_bus_check(const bp_model *model, const bp_settings *settings, bp_text *why) {
    roster list;
    if (bp_settings_number(settings, "upper-limit") < bp_settings_number(settings, "lower-limit")) {
        bp_text_add(why, "upper-limit must be at least lower-limit");
        return false;
    }
    return read_roster(model, settings, &list, why) && assign(&list, settings, NULL, why);
}

void bp_siko_bus_init(bp_siko_bus *bus, const bp_model *model, const bp_settings *settings,
                      bp_time now) {
    char unused[1];
    bp_text why = bp_text_in(unused, sizeof unused);
    roster list;
    read_roster(model, settings, &list, &why);
    bus->time = now;
    bus->definitions = (bp_siko_definitions){settings->definitions, settings->definition_count};
    bus->main_address = list.main_address;
    for (size_t address = 0; address < SIKO_ADDRESSES; address++) {
        bus->slaves[address].model = NULL;
        if (list.at[address])
            bp_siko_slave_init(&bus->slaves[address], list.at[address], (uint8_t)address,
                               address == list.main_address ? settings : NULL);
    }
    assign(&list, settings, bus, &why);
}
