#include "sikonetz/codec/names.h"

#include <busproof/sikonetz.h>

/* SIKO, MX08/2 Handbuch, B and C, "Fehlermeldungen der MX08/2". */
const bp_name bp_siko_error_names[] = {
    {BP_SIKONETZ_BAD_CHECK, "bad check"},
    {BP_SIKONETZ_BAD_COMMAND, "unknown or forbidden command"},
    {BP_SIKONETZ_BAD_VALUE, "bad value"},
    {BP_SIKONETZ_BAD_SLAVE_REPLY, "damaged reply from a slave"},
    {BP_SIKONETZ_NOT_CONVERTING, "not in converter mode"},
    {0, NULL},
};

/* The rest is from SIKO's AP04, AP10S and AG05 manuals, SIKONETZ5. */
const bp_name bp_siko_five_parameter_names[] = {{BP_SIKONETZ5_POSITION, "position"},
                                                {BP_SIKONETZ5_SET_POINT, "set point"},
                                                {BP_SIKONETZ5_ERROR, "error"},
                                                {0, NULL}};

const bp_name bp_siko_five_error_names[] = {
    {0x80, "checksum"}, {0x81, "time-out"}, {0x82, "range"}, {0x83, "unknown parameter"},
    {0x84, "access"},   {0x85, "state"},    {0, NULL},
};

const bp_name bp_siko_five_detail_names[] = {
    {BP_SIKONETZ5_TOO_LOW, "below the minimum"}, {BP_SIKONETZ5_TOO_HIGH, "above the maximum"},
    {BP_SIKONETZ5_READ_ONLY, "read-only"},       {BP_SIKONETZ5_WRITE_ONLY, "write-only"},
    {BP_SIKONETZ5_LOCKED, "programming locked"}, {0, NULL},
};
