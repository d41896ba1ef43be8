/* What a model needs to ride on DeviceNet. It brings a bp_profile and takes the rest from here:
 *
 *     static const bp_machine slave = BP_DNET_SLAVE(sizeof(its_device_end_state));
 *
 *     .protocol = &bp_devicenet_protocol, .device = &slave, .channels = bp_dnet_channels,
 *     .options = {its_own, bp_dnet_options}, .check = bp_dnet_check, .profile = &its_profile
 *
 * A model that is only a device, for firmware, has `.line = bp_dnet_line` in place of the protocol
 * and the channels, and a profile without master and monitor. It links no monitor, controller or
 * registry.
 *
 * Both ends start in BP_BUS_OFFLINE without being told, and are exchanging while the connection
 * that carries the outputs is established. The slave answers a poll with the inputs that it had
 * before it, and then feeds the outputs to the profile; an idle master's poll is not fed. */
#ifndef BP_DEVICENET_PROFILE_H
#define BP_DEVICENET_PROFILE_H

#include "core/profile.h"
#include "devicenet/common/options.h"
#include "devicenet/device/slave.h"

extern const bp_protocol bp_devicenet_protocol;

/* A slave of the predefined master/slave connection set around the profile's device end, whose
 * state takes `profile_bytes`: the initialiser of a bp_machine. */
#define BP_DNET_SLAVE(profile_bytes)                                                               \
    {                                                                                              \
        .size = sizeof(bp_dnet_slave_state) + (profile_bytes), .init = bp_dnet_slave_init,         \
        .feed = bp_dnet_slave_feed, .deadline = bp_dnet_slave_deadline,                            \
        .control = bp_dnet_slave_control                                                           \
    }

/* "messages" is a master around the profile's master end.
 *
 * "explicit" allocates the explicit connection and nothing else. A message is service, class and
 * instance, one byte each whatever the body format, and data; a reply is service and data.
 *
 * "connections" is the same with a connection's instance before each message and answer: 01 an
 * explicit message, 02 a poll or its response, 03 a strobe or its response, 04 a change-of-state
 * or cyclic message or its acknowledgement.
 *
 * "bus" sends single frames, identifier first, and delivers those that bear the slave's MAC ID. */
extern const bp_channel bp_dnet_channels[];

#endif
