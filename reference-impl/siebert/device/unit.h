/* A whole display apart from its bus: what it shows, and the open telegram of each port. */
#ifndef BP_SIEBERT_DEVICE_UNIT_H
#define BP_SIEBERT_DEVICE_UNIT_H

#include "siebert/codec/assembler.h"
#include "siebert/common/display.h"

/* The parts that only some models have lie beside it, so that the others need no room for them. */
typedef struct {
    bp_sx_display display;
    bp_sx_assembler telegram; /* of port 0 */
    bp_sx_assembler *second;  /* of the RS232 port beside a bus, or NULL */
    bp_sx_edits *edits;       /* NULL without a text memory */
} bp_sx_unit;

/* `second` and `edits` must be set. */
void bp_sx_unit_init(bp_sx_unit *unit, const bp_model *model, const bp_settings *settings,
                     bp_time now);

/* Forgets the open telegram of each port. */
void bp_sx_unit_drop(bp_sx_unit *unit);

/* Adds bytes to `telegram` and acts on each one that ends. True if the unit restarted. */
bool bp_sx_unit_read(bp_sx_unit *unit, bp_sx_assembler *telegram, bp_time now, bp_reader input,
                     const bp_outlet *outlet);

#endif
