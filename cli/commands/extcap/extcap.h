/* Wireshark's extcap protocol: it lists our ports, asks for a dialog, and runs `sniff`. */
#ifndef CLI_COMMANDS_EXTCAP_EXTCAP_H
#define CLI_COMMANDS_EXTCAP_EXTCAP_H

#include "support/failure.h"

/* Whether the program's words, without its name, come from Wireshark. */
bool is_extcap_call(char **words);

exit_status run_extcap(char **words);

#endif
