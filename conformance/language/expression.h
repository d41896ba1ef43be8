/* Integer expressions as in C, evaluated straight from their text. */
#ifndef CONFORMANCE_LANGUAGE_EXPRESSION_H
#define CONFORMANCE_LANGUAGE_EXPRESSION_H

#include "conformance/language/variables.h"
#include "support/failure.h"

/* The state of evaluating one statement. The first trouble sticks. */
typedef struct {
    scope *variables; /* NULL: only check the syntax */
    bool failed;
    bool unset; /* the trouble is a variable that is not set */
    failure why;
} evaluation;

void evaluation_fail(evaluation *e, const char *format, ...) BP_PRINTF(2, 3);

datum evaluate(evaluation *e, bp_word text);
int64_t evaluate_number(evaluation *e, bp_word text);

/* A variable that is not set makes it false, and is no trouble. */
bool evaluate_condition(evaluation *e, bp_word text);

/* The length of the name at the start of `text`, or 0. */
size_t name_length(bp_word text);

#endif
