/* A message's values, packed. They are kept for every frame of a file, and the memory that they
 * touch is most of what the plugin costs. */
#ifndef DISSECTORS_OUTPUT_VALUES_H
#define DISSECTORS_OUTPUT_VALUES_H

#include "core/reader.h"
#include "dissectors/output/tables.h"

/* Replaces the array's content with the message's values, their strings and bytes included. */
void values_pack(GByteArray *packed, const bp_message *message);

/* The next value, which points into the packed bytes. NULL after the last one. */
const field_entry *values_next(bp_reader *packed, bp_value *value);

#endif
