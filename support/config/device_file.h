/* Device files: commands and parameters that users add to a protocol. docs/sikonetz.md gives
 * the format. */
#ifndef SUPPORT_CONFIG_DEVICE_FILE_H
#define SUPPORT_CONFIG_DEVICE_FILE_H

#include "support/failure.h"

#include <busproof/protocol.h>

enum { DEVICE_FILE_FORMAT = 1, MOST_DEFINITIONS = 1024 };

/* Zeroed, it is empty. Give `items` and `count` to bp_monitor_config or bp_settings, and
 * free() `items` after the monitors and machines. */
typedef struct {
    bp_definition *items;
    size_t count;
} definition_list;

/* Adds a file's definitions. False, with file, line and cause, and nothing added. */
bool device_file_read(definition_list *list, const char *path, failure *why);

/* The same for UTF-8 with LF endings; `name` is for messages. */
bool device_file_parse(definition_list *list, const char *name, const char *text, failure *why);

/* Whether any definition is for this protocol. */
bool definitions_concern(const definition_list *list, const bp_protocol *protocol);

#endif
