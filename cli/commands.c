#include "cli/command.h"

extern const command decode_command, check_command, stats_command, sniff_command, sim_command,
    conform_command, send_command, render_command, fuzz_command, list_command;

const command *const commands[] = {
    &decode_command, &check_command,   &stats_command, &sniff_command,
    &sim_command,    &conform_command, &send_command,  &render_command,
    &fuzz_command,   &list_command,    NULL,
};
