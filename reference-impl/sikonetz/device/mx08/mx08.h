/* The MX08/2 as its host sees it, with the slaves on its bus. */
#ifndef BP_SIKONETZ_DEVICE_MX08_MX08_H
#define BP_SIKONETZ_DEVICE_MX08_MX08_H

#include "sikonetz/codec/modes.h"
#include "sikonetz/common/port.h"
#include "sikonetz/device/bus/bus.h"

/* What command 00 puts back. */
typedef struct {
    uint8_t current_set;
    uint8_t current_address;
    bool programming;
    bool keypad;
    bool set_reached;
    int32_t set_points[SIKO_SETS][SIKO_ADDRESSES];
    bp_siko_parameter_store defined;
} bp_siko_mx08_data;

typedef struct {
    bp_siko_port port;
    int32_t identity;
    bool polls;
    uint8_t mode;
    bp_time mode_since;
    uint32_t found;     /* bit n: the scan found a slave at n */
    uint32_t disturbed; /* bit n: the next reply of slave n arrives damaged */
    uint32_t started;   /* bit n: set positioning moves slave n */
    uint8_t running_set;
    uint64_t locked_sets;
    bp_siko_mx08_data data;
    bp_siko_bus bus;
    bp_siko_slave places[SIKO_ALL_PLACES];
} bp_siko_mx08;

SIKO_ASSERT_PLACES_FOLLOW(bp_siko_mx08);

/* The parts of its bp_model. */
extern const bp_machine bp_siko_mx08_machine;
extern const bp_option bp_siko_mx08_options[];
extern const char bp_siko_mx08_help[];
bool bp_siko_mx08_check(const bp_model *model, const bp_settings *settings, bp_text *why);

/* What it does by itself, in modes.c. */
void bp_siko_mx08_enter(bp_siko_mx08 *self, uint8_t mode);
void bp_siko_mx08_scan(bp_siko_mx08 *self);
void bp_siko_mx08_catch_up(bp_siko_mx08 *self, bp_time now);
void bp_siko_mx08_abort(bp_siko_mx08 *self);

static inline bool bp_siko_mx08_positions(const bp_siko_mx08 *self) {
    return self->mode >= SIKO_MODE_SENDING && self->mode <= SIKO_MODE_POLLING;
}

/* What its operator does, in operator.c. */
bool bp_siko_mx08_operate(void *state, bp_time now, const char *command, bp_text *answer,
                          const bp_outlet *outlet);

#endif
