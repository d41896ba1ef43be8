#ifndef CLI_COMMANDS_SNIFF_SNIFFER_H
#define CLI_COMMANDS_SNIFF_SNIFFER_H

#include "cli/command.h"

/* Runs `sniff` to its end. The reason for any status but EXIT_FINE is the caller's to tell. */
exit_status sniff(const arguments *given, failure *why);

extern const command sniff_command;

#endif
