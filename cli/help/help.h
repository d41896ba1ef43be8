#ifndef CLI_HELP_HELP_H
#define CLI_HELP_HELP_H

#include "cli/command.h"
#include "support/output.h"

void write_overview(output *out);
void write_help(output *out, const command *chosen);

#endif
