/* All built-in cases and faults of some models, for listing and cross-reference. */
#ifndef CONFORMANCE_LOADING_CATALOGUE_H
#define CONFORMANCE_LOADING_CATALOGUE_H

#include "conformance/loading/suite.h"
#include "conformance/testbed/fault.h"

/* A case as one model has it. Those with the same id stand together. */
typedef struct {
    const test_case *tested;
    const bp_model *model;
    size_t order;
    bool repeats_id; /* the entry before has the same id */
} catalogue_entry;

typedef struct {
    suite_set *suites; /* one a model */
    size_t suite_count;
    catalogue_entry *cases;
    size_t case_count;
    const fault_set *faults;
} catalogue;

/* `models` ends with NULL. Free it either way. */
bool catalogue_load(catalogue *c, const bp_model *const *models, failure *why);
void catalogue_free(catalogue *c);

#endif
