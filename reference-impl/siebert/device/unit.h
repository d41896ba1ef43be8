/* A whole display apart from its bus: the RS232 port, and what hands and eyes can do. */
#ifndef BP_SIEBERT_DEVICE_UNIT_H
#define BP_SIEBERT_DEVICE_UNIT_H

#include "siebert/codec/assembler.h"
#include "siebert/common/display.h"

typedef struct {
    bp_sx_display display;
    bp_sx_edits edits;
    bp_sx_assembler serial; /* the open telegram of each port */
    bp_sx_assembler bus;
    uint8_t serial_port; /* the number of the RS232 port among the model's ports */
} bp_sx_unit;

void bp_sx_unit_init(bp_sx_unit *unit, const bp_model *model, const bp_settings *settings,
                     bp_time now);

/* Adds bytes to `telegram` and acts on each one that ends. True if the unit restarted. */
bool bp_sx_unit_read(bp_sx_unit *unit, bp_sx_assembler *telegram, bp_time now, bp_reader input,
                     const bp_outlet *outlet);

/* A machine's `control`, for a state that starts with its bp_sx_unit. */
bool bp_sx_control(void *state, bp_time now, const char *command, bp_text *answer,
                   const bp_outlet *outlet);

/* Answers "look [LINE] PROPERTY", given the words after "look". */
bool bp_sx_look(const bp_sx_display *display, bp_time now, const char *words, bp_text *answer);

#define BP_SX_LOOK_HELP                                                                            \
    "show [colour]\n"                                                                              \
    "look lines|state|message|flashing|brightness|page|pages|idle-sign|marquee\n"                  \
    "look [LINE] text|fixed-text|flashing-text|colours|fonts|bar\n"                                \
    "menu open|key|close"

#define BP_SX602_CONTROL_HELP                                                                      \
    BP_SX_LOOK_HELP "\ninput f1|f2 on|off\n"                                                       \
                    "store NUMBER TEXT\n"                                                          \
                    "erase NUMBER"

#endif
