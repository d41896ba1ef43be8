/* The distribution unit with its displays, whatever its carrier. Status messages wait in a queue
 * for the time that the unit's own RS485 line would take. */
#ifndef BP_MIPICK_DEVICE_UNIT_H
#define BP_MIPICK_DEVICE_UNIT_H

#include "mipick/common/display.h"

#include <busproof/model.h>

/* The confirmations of three broadcasts. The size of the real unit's queue is not published. */
enum { MIPICK_QUEUE = 3 * BP_MIPICK_ADDRESSES };

typedef struct {
    bool test_mode;
    bool automatic_members;
    bool connected;
    uint8_t banks;
    bp_time delay;
    bp_mipick_display displays[BP_MIPICK_ADDRESSES];
    size_t first;
    size_t waiting;
    struct {
        bp_time due;
        bp_mipick_message message;
    } queue[MIPICK_QUEUE];
} bp_mipick_unit;

void bp_mipick_unit_init(bp_mipick_unit *unit, const bp_settings *settings);

/* A connection opens or closes. */
void bp_mipick_unit_connect(bp_mipick_unit *unit, bp_time now, bool connected);

/* Whether the queue can take all that one command or one of the operator's may cause. */
static inline bool bp_mipick_unit_has_room(const bp_mipick_unit *unit) {
    return MIPICK_QUEUE - unit->waiting >= BP_MIPICK_ADDRESSES;
}

/* Acts on a command at once, and queues the replies. */
void bp_mipick_unit_command(bp_mipick_unit *unit, bp_time now, const bp_mipick_message *command);

/* The oldest waiting message and when it is ready; NULL and BP_NEVER if there is none. */
const bp_mipick_message *bp_mipick_unit_next(const bp_mipick_unit *unit);
bp_time bp_mipick_unit_deadline(const bp_mipick_unit *unit);
void bp_mipick_unit_pop(bp_mipick_unit *unit);

/* For the operator. A type of 0 unplugs. */
void bp_mipick_unit_plug(bp_mipick_unit *unit, bp_time now, uint8_t address, uint8_t type);
void bp_mipick_unit_report(bp_mipick_unit *unit, bp_time now, const bp_mipick_message *event);

#endif
