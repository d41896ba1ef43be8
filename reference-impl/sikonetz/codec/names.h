/* The names of errors, and of the parameters that SIKONETZ5 devices share. */
#ifndef BP_SIKONETZ_CODEC_NAMES_H
#define BP_SIKONETZ_CODEC_NAMES_H

#include <busproof/layer.h>

extern const bp_name bp_siko_error_names[];
extern const bp_name bp_siko_five_parameter_names[], bp_siko_five_error_names[],
    bp_siko_five_detail_names[];

#endif
