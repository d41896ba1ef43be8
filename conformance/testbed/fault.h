/* Faults and legal variations: named rewritings of a model's or controller's frames. */
#ifndef CONFORMANCE_TESTBED_FAULT_H
#define CONFORMANCE_TESTBED_FAULT_H

#include "conformance/language/script.h"
#include "support/config/model_setup.h"

typedef enum { ON_INPUT, ON_OUTPUT, ON_START, ON_COMMAND } trigger;

typedef struct {
    trigger when;
    bp_word pattern;
    bp_word condition;
    script actions;
} handler;

typedef struct fault {
    const char *name;
    const char *title;
    source_line place;
    bp_word models;
    const bp_rule *breaks; /* NULL for a variation */
    bp_side side;
    bool unseen;
    const char *options; /* "KEY=VALUE …" of the wrapped side alone */
    const char *tester;  /* and of both */
    handler *handlers;
    size_t handler_count;
} fault;

typedef struct {
    fault *faults;
    size_t count;
    arena memory;
} fault_set;

/* `name` and `text` must outlive the set. */
bool faults_load_text(fault_set *set, const char *name, const char *text, failure *why);
void faults_free(fault_set *set);

/* The built-in ones, loaded at the first call and kept. NULL, with the reason. */
const fault_set *built_in_fault_set(failure *why);

/* A built-in fault or legal variation of this side of the model. NULL, with the reason. */
const fault *find_fault(const bp_model *model, bp_side side, const char *name, failure *why);

/* Applies "KEY=VALUE …" to a complete setup and checks the result. */
bool apply_settings(model_setup *setup, const char *assignments, failure *why);

#endif
