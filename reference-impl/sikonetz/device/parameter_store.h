/* A model's memory for the parameters of device files, and the forms of a reply. */
#ifndef BP_SIKONETZ_DEVICE_PARAMETER_STORE_H
#define BP_SIKONETZ_DEVICE_PARAMETER_STORE_H

#include "sikonetz/codec/commands.h"

/* Zeroed, every parameter has its default. */
typedef struct {
    bool written[UINT8_MAX + 1];
    int32_t values[UINT8_MAX + 1];
} bp_siko_parameter_store;

int32_t bp_siko_stored(const bp_siko_parameter_store *store, const bp_definition *definition);

/* Carries out a defined command that was found acceptable, and returns its reply's value. */
int32_t bp_siko_serve_defined(bp_siko_parameter_store *store, const bp_siko_command *command,
                              const bp_sikonetz_telegram *request);

/* The error that any station has for this request, or 0. */
uint8_t bp_siko_error_code(const bp_siko_command *command, const bp_sikonetz_telegram *request,
                           bool programming);

bp_sikonetz_telegram bp_siko_reply(const bp_siko_command *command,
                                   const bp_sikonetz_telegram *request, int32_t value);

static inline bp_sikonetz_telegram bp_siko_refusal(const bp_sikonetz_telegram *request,
                                                   uint8_t error) {
    return (bp_sikonetz_telegram){.address = request->address, .code = error};
}

#endif
