/* What a model needs to ride on DeviceNet. It brings a bp_profile and takes the rest from here:
 *
 *     .protocol = &bp_devicenet_protocol, .device = &bp_dnet_slave, .channels = bp_dnet_channels,
 *     .options = {its_own, bp_dnet_options}, .check = bp_dnet_check, .profile = &its_profile
 *
 * Both ends start in BP_BUS_OFFLINE without being told, and are exchanging while the connection
 * that carries the outputs is established. The slave answers a poll with the inputs that it had
 * before it, and then feeds the outputs to the profile; an idle master's poll is not fed. */
#ifndef BP_DEVICENET_PROFILE_H
#define BP_DEVICENET_PROFILE_H

#include "core/profile.h"

extern const bp_protocol bp_devicenet_protocol;

/* A slave of the predefined master/slave connection set around the profile's device end. */
extern const bp_machine bp_dnet_slave;

/* "messages" is a master around the profile's master end.
 *
 * "explicit" allocates the explicit connection and nothing else. A message is service, class and
 * instance, one byte each whatever the body format, and data; an answer is service and data.
 *
 * "connections" is the same with a connection's instance before each message and answer: 01 an
 * explicit message, 02 a poll or its response, 03 a strobe or its response, 04 a change-of-state
 * or cyclic message or its acknowledgement.
 *
 * "bus" sends single frames, identifier first, and delivers those that bear the slave's MAC ID. */
extern const bp_channel bp_dnet_channels[];

extern const bp_option bp_dnet_options[];

/* Checks the settings of bp_dnet_options. A model that has a check of its own calls this too. */
bool bp_dnet_check(const bp_model *model, const bp_settings *settings, bp_text *why);

#endif
