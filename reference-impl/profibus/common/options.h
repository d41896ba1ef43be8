/* The settings of bp_dp_options as the slave and the masters use them, and the bus's times. */
#ifndef BP_PROFIBUS_COMMON_OPTIONS_H
#define BP_PROFIBUS_COMMON_OPTIONS_H

#include "core/profile.h"
#include "profibus/codec/services.h"

extern const bp_line bp_dp_lines[];
extern const bp_option bp_dp_options[];

/* Checks the settings of bp_dp_options. A model that has a check of its own calls this too. */
bool bp_dp_check(const bp_model *model, const bp_settings *settings, bp_text *why);

/* The bus's usual line, as a bp_model's `line`. */
bp_line bp_dp_line(const bp_settings *settings);

/* PROFIBUS DP-V0, timing: a master leaves 33 bit times of silence before a request. */
enum { BP_DP_CHARACTER_BITS = 11, BP_DP_IDLE_BITS = 33 };

static inline bp_time bp_dp_bit_time(uint32_t baud, size_t bits) {
    return (bp_time)bits * BP_SECOND / baud;
}

/* How long a master usually waits for the first byte of a reply. */
bp_time bp_dp_slot_time(uint32_t baud);

uint16_t bp_dp_ident_setting(const bp_model *model, const bp_settings *settings);

/* The identifiers that were given, or else plain ones for the profile's areas. */
void bp_dp_configuration_setting(const bp_model *model, const bp_settings *settings,
                                 bp_dp_buffer *identifiers);

/* The data of the master's Set_Prm. */
void bp_dp_parameters_setting(const bp_model *model, const bp_settings *settings,
                              bp_dp_buffer *data);

#endif
