/* The words of a statement: quotes and braces that hold blanks, and texts with values in them. */
#ifndef CONFORMANCE_LANGUAGE_TEMPLATE_H
#define CONFORMANCE_LANGUAGE_TEMPLATE_H

#include "conformance/language/expression.h"
#include "core/reader.h"

bp_word trimmed(bp_word text);

/* Takes the next word off `rest`. Blanks inside "…" and {…} do not end it. */
bp_word take_token(bp_word *rest);

/* Cuts `text` before the first token that is `keyword`, and gives what follows. False if there
 * is none. */
bool cut_at_token(bp_word *text, const char *keyword, bp_word *after);

/* The same for the first colon outside quotes, braces and a ?: expression. */
bool cut_at_colon(bp_word *text, bp_word *after);

/* The length of the "…" or {…} at the start of `text`, or 0 if it is not closed. */
size_t group_length(bp_word text);

/* Writes the inside of {EXPRESSION[:FORM]}. Without a form a number is one byte, or its digits
 * if `as_text`. */
void write_value(evaluation *e, bp_word inside, bool as_text, bp_writer *out);

/* Writes a text with its {values}; `in_quotes` also reads backslashes. */
void write_template(evaluation *e, bp_word text, bool in_quotes, bp_writer *out);

/* Appends such a text, taking off its quotes if it is one quoted word. */
void expand_text(evaluation *e, bp_word text, bp_text *out);

/* Appends "v = 5, w = 0" for the variables that an expression names. */
void describe_variables(scope *variables, bp_word expression, bp_text *out);

/* "20ms" or "{n * 2}ms". */
bp_time evaluate_time(evaluation *e, bp_word text);

#endif
