/* The parts that models.c puts together. */
#ifndef BP_SIEBERT_MACHINES_H
#define BP_SIEBERT_MACHINES_H

#include "core/profile.h"
#include "core/screen.h"

extern const bp_screen bp_sx_screen;

extern const bp_protocol bp_siebert_protocol;
extern const bp_machine bp_sx_serial_device;
extern const bp_machine bp_sx_serial_controller;
extern const bp_model bp_sx602_rs232;

extern const bp_profile_end bp_sx_bus_device;
extern const bp_profile_end bp_sx_bus_master;
extern const bp_profile_monitor bp_sx_profile_monitor;

#endif
