/* Shows the simulated device on standard output whenever its looks change. On a terminal it
 * stands at the top, and commands and messages scroll beneath it. */
#ifndef CLI_COMMANDS_SIM_PICTURE_H
#define CLI_COMMANDS_SIM_PICTURE_H

#include "conformance/testbed/node.h"
#include "link/console/terminal.h"
#include "link/control/control.h"

/* Zeroed but for `title`, it has shown nothing yet. */
typedef struct {
    const char *title;
    size_t height; /* rows kept at the top of the terminal */
    terminal_state screen;
    char shown[CONTROL_ANSWER_BYTES];
    char fresh[CONTROL_ANSWER_BYTES];
} picture;

void picture_refresh(picture *self, node *device, bp_time now);

#endif
