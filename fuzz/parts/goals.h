/* What makes an input worth keeping for libFuzzer, although it takes no new path. Without these,
 * the corpus loses the code just past a table's end, and the run in which a rule was judged. */
#ifndef FUZZ_PARTS_GOALS_H
#define FUZZ_PARTS_GOALS_H

#include <busproof/message.h>

/* Each value, up to 255, of each field whose values have names. */
void count_codes(const bp_message *message);

/* Each rule that the message put to the test. */
void count_judged_rules(const bp_message *message);

#endif
