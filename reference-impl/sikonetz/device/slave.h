/* A slave of the SIKONETZ bus or of SIKONETZ3. Its model's options are its parameter sheet: it
 * has a parameter, and the commands for it, if the model has that key. */
#ifndef BP_SIKONETZ_DEVICE_SLAVE_H
#define BP_SIKONETZ_DEVICE_SLAVE_H

#include "core/words.h"
#include "sikonetz/codec/status.h"
#include "sikonetz/common/products.h"
#include "sikonetz/device/parameter_store.h"

#include <busproof/model.h>

typedef struct {
    const bp_siko_product *product;
    const bp_option *options;
} bp_siko_slave_model;

typedef struct {
    bool running;
    bool looping; /* still on the way to the point from which it approaches the target */
    bool fast;
    int32_t heading; /* 1, -1, or 0 at rest */
    int32_t target;
    int64_t carry;   /* travel of less than one unit, in billionths */
    bp_time elapsed; /* time and travel since blocking was last looked for */
    int64_t travelled;
} bp_siko_axis;

enum { SIKO_PREVIOUS, SIKO_NEXT };

typedef struct {
    bp_siko_slave_model model; /* its product is NULL at an empty address */
    uint8_t address;
    uint8_t kind;
    uint64_t has; /* bit n: parameter n is on its sheet */
    int32_t values[SIKO_PARAMETERS];
    int32_t defaults[SIKO_PARAMETERS];

    bool programming;
    bool locked;
    bool frozen;
    int32_t frozen_position;
    uint32_t latched;
    bp_time outputs_set_at;
    bp_siko_axis axis;

    bool has_heard[2]; /* the positions of the neighbouring spindles */
    int32_t neighbours[2];
    uint32_t group_bent; /* SIKO_BENT of the last spindle of the line-shafting group */

    bp_siko_parameter_store defined;
} bp_siko_slave;

/* `settings` may be NULL for the model's defaults. */
void bp_siko_slave_init(bp_siko_slave *slave, bp_siko_slave_model model, uint8_t address,
                        const bp_settings *settings);

/* As after switching it off and on. */
void bp_siko_slave_restart(bp_siko_slave *slave);

bp_sikonetz_telegram bp_siko_slave_reply(bp_siko_slave *slave, bp_siko_definitions definitions,
                                         const bp_sikonetz_telegram *request, bool intact);
uint32_t bp_siko_slave_status(const bp_siko_slave *slave);
void bp_siko_slave_zero(bp_siko_slave *slave);

/* Parameters, in parameters.c. */

static inline bool bp_siko_has(const bp_siko_slave *slave, bp_siko_parameter parameter) {
    return parameter < SIKO_PARAMETERS && (slave->has >> parameter & 1U);
}

const bp_option *bp_siko_option(bp_siko_slave_model model, bp_siko_parameter parameter);

/* The model's parameter with this key, or SIKO_UNKNOWN with the reason. */
bp_siko_parameter bp_siko_find_parameter(bp_siko_slave_model model, bp_word key, bp_text *why);
bool bp_siko_read_value(const bp_option *option, bp_word word, int32_t *value, bp_text *why);
void bp_siko_write_value(const bp_option *option, int32_t value, bp_text *text);
void bp_siko_put(bp_siko_slave *slave, bp_siko_parameter parameter, int32_t value);

/* Motion, in axis.c. */

void bp_siko_axis_start(bp_siko_slave *slave, int32_t target);
void bp_siko_axis_stop(bp_siko_slave *slave);

/* Lets time pass and returns how far the axis moved. */
int32_t bp_siko_axis_run(bp_siko_slave *slave, bp_time duration);

/* Moves the shaft from outside. */
void bp_siko_shift(bp_siko_slave *slave, int64_t distance);

/* SIKO, MX08/2 Handbuch, A.5, "Oberer Grenzwert": equal limits switch the monitoring off. */
static inline bool bp_siko_monitors_limits(const bp_siko_slave *slave) {
    return slave->values[SIKO_LIMITS] &&
           slave->values[SIKO_UPPER_LIMIT] > slave->values[SIKO_LOWER_LIMIT];
}

/* Bend angles, in bend_angle.c: the directions that are blocked now, as status bits. */
uint32_t bp_siko_bent(const bp_siko_slave *slave);

/* A reply of another station, which every slave on the line hears. */
void bp_siko_overhear(bp_siko_slave *slave, uint8_t address, bp_siko_parameter parameter,
                      int32_t value);

#endif
