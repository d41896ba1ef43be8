/* The slaves on one line, and the machine that couples their shafts. */
#ifndef BP_SIKONETZ_DEVICE_BUS_BUS_H
#define BP_SIKONETZ_DEVICE_BUS_BUS_H

#include "sikonetz/device/models.h"
#include "sikonetz/device/slave.h"

/* In memory a bus is followed at once by its places, one for each address that it can hold. So one
 * slave alone needs one place, and the state holds no pointer into itself. */
typedef struct {
    bp_time time; /* up to which the axes have moved */
    bp_siko_definitions definitions;
    bp_siko_catalogue catalogue;
    uint8_t main_address;    /* of the slave that a control command means if it names none, or 0 */
    uint8_t lowest, highest; /* the addresses that have a place */
} bp_siko_bus;

enum { SIKO_ALL_PLACES = SIKO_ADDRESSES - 1 };

#define SIKO_ASSERT_PLACES_FOLLOW(type)                                                            \
    _Static_assert(offsetof(type, places) == offsetof(type, bus) + sizeof(bp_siko_bus),            \
                   "the places follow the bus")

/* Puts the model itself on the bus, unless it is the MX08/2, and follows the settings `slaves` and
 * `slave-settings`. With a catalogue the bus needs SIKO_ALL_PLACES, and without one a single place.
 */
void bp_siko_bus_init(bp_siko_bus *bus, bp_siko_catalogue catalogue, const bp_model *model,
                      const bp_settings *settings, bp_time now);

/* As in bp_model: for a bus with all places, and for one slave alone. */
bool bp_siko_bus_check(const bp_model *model, const bp_settings *settings, bp_text *why);
bool bp_siko_lone_check(const bp_model *model, const bp_settings *settings, bp_text *why);

#define SIKO_IS_ALONE "this device is one slave, and has no room for others"

/* For an address that has a place, or for the next one as an end. */
static inline bp_siko_slave *bp_siko_place(bp_siko_bus *bus, size_t address) {
    return (bp_siko_slave *)(void *)(bus + 1) + (address - bus->lowest);
}

/* The slave at any address, or NULL. */
bp_siko_slave *bp_siko_slave_at(bp_siko_bus *bus, size_t address);

/* The first slave above `address`, which is 0 or a slave's, or NULL. */
bp_siko_slave *bp_siko_slave_after(bp_siko_bus *bus, uint8_t address);

#define SIKO_EACH_SLAVE(slave, bus)                                                                \
    for (bp_siko_slave * (slave) = bp_siko_slave_after(bus, SIKO_MASTER); (slave);                 \
         (slave) = bp_siko_slave_after(bus, (slave)->address))

/* Puts a telegram on the line. False if no slave answers. */
bool bp_siko_bus_ask(bp_siko_bus *bus, const bp_sikonetz_telegram *request, bool intact,
                     bp_sikonetz_telegram *reply);

/* Lets every spindle overhear every position and status, as an MX08/2's polling does. */
void bp_siko_bus_poll(bp_siko_bus *bus);

/* Moves one step towards `now`; call it with `step` counting from 0 until it returns false.
 * Steps are a device cycle long, and grow in a long wait, so their number is bounded. `busy`
 * asks for steps even if nothing moves. */
bool bp_siko_bus_step(bp_siko_bus *bus, bp_time now, uint32_t step, bool busy);

/* Control commands about slaves, in device/operator.c. */
bool bp_siko_bus_operate(bp_siko_bus *bus, const char *command, bp_text *answer);

/* In device/status_view.c: one property, and the picture of all slaves. */
bool bp_siko_look(const bp_siko_slave *slave, bp_time now, bp_word property, bp_text *answer);
void bp_siko_show(bp_siko_bus *bus, bool colour, bp_text *picture);

#define SIKO_BUS_HELP                                                                              \
    "set [ADDRESS] KEY VALUE  changes a slave's setting, such as limits, jammed or position\n"     \
    "move [ADDRESS] POSITION  enters a set point on an AP03's keys and starts\n"                   \
    "jog [ADDRESS] DISTANCE  holds an AP03's star key and an arrow for that distance\n"            \
    "star [ADDRESS]  presses the star key, which zeroes with star-key=zero\n"                      \
    "turn [ADDRESS] REVOLUTIONS  turns the shaft by hand; positive is clockwise\n"                 \
    "calibrate [ADDRESS]  works the calibration screw or the reference switch\n"                   \
    "restart [ADDRESS]  switches a device off and on\n"                                            \
    "plug ADDRESS MODEL  adds a slave\n"                                                           \
    "look [ADDRESS] KEY|shows|status|moving|programming|contacts  answers one value\n"             \
    "show [colour]  draws every slave"

extern const char bp_siko_bus_help[];

/* A slave with room for a whole bus, and one slave alone. */
extern const bp_machine bp_siko_bus_machine, bp_siko_lone_machine;

#endif
