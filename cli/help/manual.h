/* Man pages and shell completion, made from the subcommands' tables and the registry. */
#ifndef CLI_HELP_MANUAL_H
#define CLI_HELP_MANUAL_H

#include "cli/command.h"
#include "support/output.h"

/* The page busproof-COMMAND(1), or busproof(1) for NULL. */
void write_man_page(output *out, const command *chosen);

void write_bash_completion(output *out);

#endif
