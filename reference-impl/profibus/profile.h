/* What a model needs to ride on PROFIBUS DP. It brings a bp_profile and takes the rest from here:
 *
 *     static const bp_machine slave = BP_DP_SLAVE(sizeof(its_device_end_state));
 *
 *     .protocol = &bp_profibus_protocol, .device = &slave, .channels = bp_dp_channels,
 *     .options = {its_own, bp_dp_options}, .check = bp_dp_check, .profile = &its_profile
 *
 * A model that is only a device, for firmware, has `.line = bp_dp_line` in place of the protocol
 * and the channels, and a profile without master and monitor. It links no monitor, controller or
 * registry.
 *
 * Both ends start in BP_BUS_OFFLINE without being told. The slave answers a Data_Exchange with
 * the inputs that it had before it, as a slave chip does, and then feeds the outputs to the
 * profile. */
#ifndef BP_PROFIBUS_PROFILE_H
#define BP_PROFIBUS_PROFILE_H

#include "core/profile.h"
#include "profibus/common/options.h"
#include "profibus/device/slave.h"

extern const bp_protocol bp_profibus_protocol;

/* A DP-V0 slave around the profile's device end, whose state takes `profile_bytes`: the
 * initialiser of a bp_machine. */
#define BP_DP_SLAVE(profile_bytes)                                                                 \
    {                                                                                              \
        .size = sizeof(bp_dp_slave_state) + (profile_bytes), .init = bp_dp_slave_init,             \
        .feed = bp_dp_slave_feed, .deadline = bp_dp_slave_deadline, .control = bp_dp_slave_control \
    }

/* "messages" is a class 1 master around the profile's master end. "bus" sends single frames: a
 * message is DA SA FC and the data with its SAP bytes, and a short acknowledgement is E5. */
extern const bp_channel bp_dp_channels[];

#endif
