/* What a model needs to ride on PROFIBUS DP. It brings a bp_profile and takes the rest from here:
 *
 *     .protocol = &bp_profibus_protocol, .device = &bp_dp_slave, .channels = bp_dp_channels,
 *     .options = {its_own, bp_dp_options}, .check = bp_dp_check, .profile = &its_profile
 *
 * Both ends start in BP_BUS_OFFLINE without being told. The slave answers a Data_Exchange with
 * the inputs that it had before it, as a slave chip does, and then feeds the outputs to the
 * profile. */
#ifndef BP_PROFIBUS_PROFILE_H
#define BP_PROFIBUS_PROFILE_H

#include "core/profile.h"

extern const bp_protocol bp_profibus_protocol;

/* A DP-V0 slave around the profile's device end. */
extern const bp_machine bp_dp_slave;

/* "messages" is a class 1 master around the profile's master end. "bus" sends single frames: a
 * message is DA SA FC and the data with its SAP bytes, and a short acknowledgement is E5. */
extern const bp_channel bp_dp_channels[];

extern const bp_option bp_dp_options[];

/* Checks the settings of bp_dp_options. A model that has a check of its own calls this too. */
bool bp_dp_check(const bp_model *model, const bp_settings *settings, bp_text *why);

#endif
