/* Stations that a user or a capture names, for bp_monitor_config. */
#ifndef SUPPORT_CONFIG_NAMED_DEVICES_H
#define SUPPORT_CONFIG_NAMED_DEVICES_H

#include "core/record.h"
#include "support/config/model_setup.h"

enum { MAX_NAMED_DEVICES = 256 };

/* Zeroed, it is empty. Adding moves `items`, so add all before a monitor is given them. */
typedef struct {
    bp_named_device *items;
    model_setup **setups;
    size_t count;
} named_devices;

/* Takes "ADDRESS=MODEL[,KEY=VALUE...]"; a value may hold commas, as in "displays=4,5". Returns
 * EXIT_FINE, EXIT_USAGE or EXIT_UNREADABLE. */
exit_status named_devices_add(named_devices *devices, const char *text, failure *why);

/* Adds a record's devices, except at addresses that are named already. It opens no file. False,
 * with the reason, if one had to be left out, such as a model of a later release. */
bool named_devices_add_stored(named_devices *devices, const bp_record *record, failure *why);

/* Adds devices that must outlive this list. */
void named_devices_borrow(named_devices *devices, const bp_named_device *items, size_t count);

void named_devices_free(named_devices *devices);

#endif
