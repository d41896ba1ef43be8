/* The displays without their buses, behind busproof/render.h. */
#ifndef BP_SIEBERT_RENDERER_H
#define BP_SIEBERT_RENDERER_H

#include <busproof/model.h>
#include <busproof/render.h>

struct bp_screen {
    bp_model display; /* only its name, options, check and variant */
};

extern const bp_renderer bp_sx402_220_renderer;
extern const bp_renderer bp_sx402_420_renderer;
extern const bp_renderer bp_sx402_240_renderer;
extern const bp_renderer bp_sx602_dp_renderer;
extern const bp_renderer bp_sx602_dn_renderer;
extern const bp_renderer bp_sx602_rs232_renderer;

#endif
