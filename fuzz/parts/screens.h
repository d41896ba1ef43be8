#ifndef FUZZ_PARTS_SCREENS_H
#define FUZZ_PARTS_SCREENS_H

#include "fuzz/parts/moves.h"
#include "support/config/model_setup.h"

/* Gives the model's renderer, if it has one, the RENDER moves as telegrams, and demands a sound
 * picture after each. */
void try_screen(const model_setup *setup, const moves *list);

#endif
