/* Flags that several subcommands share, and choosing a model with them. */
#ifndef CLI_MODEL_FLAGS_H
#define CLI_MODEL_FLAGS_H

#include "cli/command.h"
#include "support/model_setup.h"

extern const flag flag_option, flag_baud, flag_with, flag_fault, flag_write, flag_force,
    flag_tolerance;

/* Sets up the model that the first operand names, with -o and --baud. Free it either way. */
exit_status choose_model(const arguments *given, model_setup *setup, failure *why);

#endif
