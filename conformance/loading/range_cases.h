/* Cases generated from the parameters of device files. */
#ifndef CONFORMANCE_LOADING_RANGE_CASES_H
#define CONFORMANCE_LOADING_RANGE_CASES_H

#include "conformance/loading/suite.h"

/* Adds, for each parameter that the model's device may have: a read; both ends of its range; the
 * values just outside; and a write outside programming mode. Each puts back what it changed. */
bool range_cases_load(suite_set *suites, const bp_settings *settings, failure *why);

#endif
