/* TCP reassembly against any order, overlap, repetition and loss of one connection's segments. */
#ifndef FUZZ_PARTS_SEGMENTS_H
#define FUZZ_PARTS_SEGMENTS_H

#include "core/reader.h"

/* The input is the first sequence number, and then four bytes a segment: its SEGMENT_* choices,
 * position, size and acknowledged position. */
void try_segments(bp_reader in);

#endif
