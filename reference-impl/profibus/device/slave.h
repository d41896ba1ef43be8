/* A DP-V0 slave around a profile's device end. */
#ifndef BP_PROFIBUS_DEVICE_SLAVE_H
#define BP_PROFIBUS_DEVICE_SLAVE_H

#include "core/profile_host.h"
#include "profibus/codec/framer.h"
#include "profibus/codec/services.h"

/* PROFIBUS DP-V0, start-up: Set_Prm leads to the second, and Chk_Cfg to the third. */
typedef enum { BP_DP_WAIT_PRM, BP_DP_WAIT_CFG, BP_DP_DATA_EXCH } bp_dp_slave_phase;

typedef struct {
    const bp_model *model;
    uint8_t address;
    uint16_t ident;
    bp_time idle;
    bp_time now;

    bp_dp_slave_phase phase;
    uint8_t master;
    bp_dp_parameters parameters;
    bool new_parameters; /* since the last Chk_Cfg */
    uint32_t faults;     /* these two are bits of the diagnosis */
    uint32_t modes;
    bp_time expiry;
    bp_dp_buffer configuration;
    bp_dp_buffer received; /* in sync mode they wait here */
    bp_dp_buffer outputs;
    bp_dp_buffer inputs; /* as last sampled */

    uint8_t last_asker; /* BP_DP_NOBODY if there is no reply to repeat */
    uint8_t last_fcb;
    size_t last_size;
    uint8_t last_reply[BP_DP_MAX_FRAME];

    bp_dp_framer framer;
    bp_profile_host host;
} bp_dp_slave_state;

/* The functions of its bp_machine. */
void bp_dp_slave_init(void *state, const bp_model *model, const bp_settings *settings, bp_time now);
void bp_dp_slave_feed(void *state, const bp_chunk *chunk, const bp_outlet *outlet);
bp_time bp_dp_slave_deadline(const void *state);
bool bp_dp_slave_control(void *state, bp_time now, const char *command, bp_text *reply,
                         const bp_outlet *outlet);

#endif
