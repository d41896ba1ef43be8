/* The control commands: what a person at the display can do. */
#ifndef BP_SIEBERT_DEVICE_OPERATOR_H
#define BP_SIEBERT_DEVICE_OPERATOR_H

#include <busproof/model.h>

/* A machine's `control`, for a state that starts with its bp_sx_unit. */
bool bp_sx_control(void *state, bp_time now, const char *command, bp_text *answer,
                   const bp_outlet *outlet);

#define BP_SX402_CONTROL_HELP                                                                      \
    "show [colour]\n"                                                                              \
    "look lines|state|message|flashing|brightness|page|pages|idle-sign|marquee\n"                  \
    "look [LINE] text|fixed-text|flashing-text|colours|fonts|bar\n"                                \
    "menu open|key|close"

#define BP_SX602_CONTROL_HELP                                                                      \
    BP_SX402_CONTROL_HELP "\ninput f1|f2 on|off\n"                                                 \
                          "store NUMBER TEXT\n"                                                    \
                          "erase NUMBER"

#endif
