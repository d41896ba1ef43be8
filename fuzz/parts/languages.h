/* The conformance kit's files: each is loaded, and then put to use on the virtual test bed. */
#ifndef FUZZ_PARTS_LANGUAGES_H
#define FUZZ_PARTS_LANGUAGES_H

#include "support/config/model_setup.h"

void try_suite(const model_setup *setup, const char *text);
void try_faults(const model_setup *setup, const char *text);
void try_deviations(const model_setup *setup, const char *text);

/* The sound model passes this case. It gets no settings, as some of them break it on purpose. */
void try_built_in_case(const model_setup *setup, const char *id);

/* The cases that are generated from the setup's device file. */
void try_range_cases(const model_setup *setup);

#endif
