/* What Wireshark shows of us: the interfaces and their options. */
#ifndef CLI_COMMANDS_EXTCAP_DIALOG_H
#define CLI_COMMANDS_EXTCAP_DIALOG_H

#include "support/output.h"

/* "busproof-ttyUSB0", "busproof-slcan-ttyACM0", or "busproof", whose dialog asks for the link. */
typedef struct {
    char link[128]; /* empty for the last */
    bool serial;
    bool can;
} extcap_interface;

bool find_extcap_interface(const char *name, extcap_interface *found, failure *why);

/* The version, and with `all` the interfaces. No port is opened for it. */
void write_extcap_interfaces(output *out, bool all);

void write_extcap_link_type(output *out);
void write_extcap_dialog(output *out, const extcap_interface *chosen);

#endif
