#include "sikonetz/codec/commands.h"

#include "sikonetz/monitor/layer.h"

#include <string.h>

#define ANY SIKO_LEAST_VALUE, SIKO_MOST_VALUE
#define BITS 0, 0xFFFFFF
#define SIX_DIGITS -999999, 999999
#define ACT(code, mnemonic, name, parameter, flags, effects)                                       \
    {                                                                                              \
        code, SIKO_SHORT, SIKO_SHORT, flags, effects, SIKO_ACTS, parameter, ANY, name, mnemonic,   \
            NULL                                                                                   \
    }
#define READ(code, mnemonic, name, parameter, flags, ...)                                          \
    {                                                                                              \
        code, SIKO_SHORT, SIKO_LONG, flags, 0, SIKO_READS, parameter, __VA_ARGS__, name, mnemonic, \
            NULL                                                                                   \
    }
#define WRITE(code, mnemonic, name, parameter, flags, ...)                                         \
    {                                                                                              \
        code, SIKO_LONG, SIKO_LONG, flags, BP_WRITE, SIKO_WRITES, parameter, __VA_ARGS__, name,    \
            mnemonic, NULL                                                                         \
    }

/* A slave's write code is its read code plus 10h. */
#define STORED(code, name, parameter, ...)                                                         \
    READ(code, NULL, name, parameter, 0, __VA_ARGS__),                                             \
        WRITE((code) + 0x10, NULL, name, parameter, SIKO_IN_PROGRAMMING, __VA_ARGS__)
#define BENDING(code, read, write, name, parameter, flags, ...)                                    \
    READ(code, read, name, parameter, flags, __VA_ARGS__),                                         \
        WRITE((code) + 0x10, write, name, parameter, flags, __VA_ARGS__)

enum { S03 = SIKO_STATED, BEND = SIKO_STATED | SIKO_BEND_ONLY, ANGLE = BEND | SIKO_RANGE_ASSUMED };

/* The tables are searched from the top, so the polled commands come first. */
static const bp_siko_command slave_commands[] = {
    READ(0x16, NULL, "position", SIKO_POSITION, 0, ANY),
    READ(0x3A, "SSA", "status", SIKO_STATUS, 0, BITS),
    READ(0x10, NULL, "set point", SIKO_SET_POINT, 0, ANY),
    WRITE(0x20, "SWU", "set point", SIKO_SET_POINT, 0, ANY),
    READ(0x1B, NULL, "identity", SIKO_IDENTITY, 0, BITS),
    ACT(0x32, NULL, "programming mode on", SIKO_PROGRAMMING_ON, 0, 0),
    ACT(0x33, NULL, "programming mode off", SIKO_PROGRAMMING_OFF, 0, 0),
    ACT(0x3B, "SSL", "clear status", SIKO_CLEAR_STATUS, 0, 0),
    ACT(0x3C, "START", "start positioning", SIKO_START, 0, BP_MOTION),
    ACT(0x3D, NULL, "stop positioning", SIKO_STOP, 0, 0),
    ACT(0x48, NULL, "zero", SIKO_ZERO, SIKO_IN_PROGRAMMING, BP_WRITE),
    ACT(0x4F, NULL, "freeze position", SIKO_FREEZE, 0, 0),
    STORED(0x18, "calibration value", SIKO_CALIBRATION, SIX_DIGITS),
    STORED(0x19, "offset", SIKO_OFFSET, SIX_DIGITS),
    STORED(0x1C, "decimal places", SIKO_DECIMALS, 0, 4),
    STORED(0x1D, "counting direction", SIKO_DIRECTION, 0, 1),
    STORED(0x1E, "display per revolution", SIKO_PER_REVOLUTION, 0, 65535),
    STORED(0x1F, "pulses per revolution", SIKO_PULSES, 0, 65535),
    {0x43, SIKO_EITHER, SIKO_EITHER, 0, BP_ANY_EFFECT, SIKO_ACTS, SIKO_STAR_FUNCTION, BITS,
     "star key function", NULL, NULL},
    ACT(0x00, "Reset", "reset", SIKO_RESET, BEND, BP_RESET),
    BENDING(0xA0, NULL, NULL, "upper angle (A+ or Cmax)", SIKO_ANGLE_MAX, ANGLE, -45, 45),
    BENDING(0xA1, NULL, NULL, "lower angle (A- or Cmin)", SIKO_ANGLE_MIN, ANGLE, -45, 45),
    BENDING(0xA2, "B+AUS", "B+EIN", "upper angle to the next spindle", SIKO_NEXT_ANGLE_MAX, ANGLE,
            -45, 45),
    BENDING(0xA3, "B-AUS", "B-EIN", "lower angle to the next spindle", SIKO_NEXT_ANGLE_MIN, ANGLE,
            -45, 45),
    BENDING(0xA4, "ALSA", "ALSU", "line-shafting spindles", SIKO_LINE_SHAFTING, BEND, 0, 25),
    BENDING(0xA6, "D1AUS", "D1EIN", "distance to the previous spindle", SIKO_DISTANCE_PREVIOUS,
            BEND, 0, 999999),
    BENDING(0xA7, "D2AUS", "D2EIN", "distance to the next spindle", SIKO_DISTANCE_NEXT, BEND, 0,
            999999),
    ACT(0xB8, "PSPER", "lock positioning", SIKO_LOCK, BEND, BP_WRITE),
    ACT(0xB9, "PFREI", "release positioning", SIKO_RELEASE, BEND, BP_WRITE | BP_MOTION),
};

static const bp_siko_command master_commands[] = {
    /* The manual's table prints a short reply, which has no room for the value. */
    {0x3A, SIKO_SHORT, SIKO_EITHER, S03, 0, SIKO_READS, SIKO_SET_STATUS, 0, 1, "set status", "SSA",
     NULL},
    READ(0x06, "MODA", "operating mode", SIKO_MODE, S03, 0, 57),
    ACT(0x00, "Reset", "reset", SIKO_RESET, S03, BP_RESET),
    READ(0x01, "UAA", "number of slaves", SIKO_SLAVE_COUNT, S03, BITS),
    READ(0x02, "ASNA", "current set", SIKO_CURRENT_SET, S03, 0, SIKO_SETS - 1),
    WRITE(0x03, "ASNU", "current set", SIKO_CURRENT_SET, S03 | SIKO_IN_PROGRAMMING, 0,
          SIKO_SETS - 1),
    READ(0x04, "AGAA", "current device address", SIKO_CURRENT_ADDRESS, S03, 0, 31),
    WRITE(0x05, "AGAU", "current device address", SIKO_CURRENT_ADDRESS, S03, 0, 31),
    READ(0x10, "SWA", "set point", SIKO_SET_POINT, S03, ANY),
    READ(0x1B, "GKA", "identity", SIKO_IDENTITY, S03, BITS),
    WRITE(0x20, "SWU", "set point", SIKO_SET_POINT, S03, ANY),
    ACT(0x32, "PREIN", "programming mode on", SIKO_PROGRAMMING_ON, S03, 0),
    ACT(0x33, "PRAUS", "programming mode off", SIKO_PROGRAMMING_OFF, S03, 0),
    ACT(0x34, "TEIN", "keypad on", SIKO_KEYPAD_ON, S03, BP_WRITE),
    ACT(0x35, "TAUS", "keypad off", SIKO_KEYPAD_OFF, S03, BP_WRITE),
    ACT(0x3C, "START", "start set positioning", SIKO_START, S03, BP_MOTION),
    ACT(0x3D, "STOP", "abort set positioning", SIKO_STOP, S03, 0),
};

static const bp_siko_command unknown = {
    0, SIKO_EITHER, SIKO_EITHER, 0, BP_ANY_EFFECT, SIKO_ACTS, SIKO_UNKNOWN, ANY, NULL, NULL, NULL};

static const bp_siko_command *classic_command(const bp_siko_telegram *telegram) {
    const bool for_master = bp_siko_is_for_master(telegram);
    const bp_siko_command *table = for_master ? master_commands : slave_commands;
    const size_t count = for_master ? BP_COUNT(master_commands) : BP_COUNT(slave_commands);
    for (size_t i = 0; i < count; i++)
        if (table[i].code == telegram->code)
            return &table[i];
    return &unknown;
}

static bp_siko_command five_command(const bp_siko_telegram *telegram) {
    const bp_siko_parameter parameter = telegram->code == SIKO_FIVE_POSITION    ? SIKO_POSITION
                                        : telegram->code == SIKO_FIVE_SET_POINT ? SIKO_SET_POINT
                                        : telegram->code == SIKO_FIVE_ERROR     ? SIKO_LAST_ERROR
                                                                                : SIKO_UNKNOWN;
    const bool reads = telegram->operation == SIKO_FIVE_READ;
    const bool is_known = parameter == SIKO_SET_POINT && telegram->operation <= SIKO_FIVE_BROADCAST;
    return (bp_siko_command){.request = SIKO_LONG,
                             .reply = SIKO_LONG,
                             .effects = reads      ? 0
                                        : is_known ? BP_WRITE
                                                   : BP_ANY_EFFECT,
                             .verb = reads ? SIKO_READS : SIKO_WRITES,
                             .parameter = parameter,
                             .minimum = INT32_MIN,
                             .maximum = INT32_MAX,
                             .name = bp_name_of(bp_siko_five_parameter_names, telegram->code)};
}

static bool applies(const bp_definition *definition, bp_siko_framing framing,
                    const bp_siko_telegram *telegram) {
    if (definition->code != telegram->code)
        return false;
    const bool to_master = framing != SIKO_FIVE && bp_siko_is_for_master(telegram);
    const bool to_it = definition->address < 0
                           ? !to_master
                           : definition->address == telegram->address && !telegram->broadcast;
    return to_it && strcmp(definition->layer, bp_siko_layer_of(framing)->name) == 0;
}

/* One for the address goes before one for all; SIKONETZ5 reads and writes with the same code. */
static const bp_definition *find_definition(bp_siko_framing framing, bp_siko_definitions all,
                                            const bp_siko_telegram *telegram) {
    const bp_definition *best = NULL;
    int32_t best_rank = -1;
    for (size_t i = 0; i < all.count; i++) {
        const bp_definition *definition = &all.items[i];
        if (!applies(definition, framing, telegram))
            continue;
        const bool same_verb =
            (definition->kind == BP_DEFINES_READ) == (telegram->operation == SIKO_FIVE_READ);
        const int32_t rank = 2 * (definition->address >= 0) + (framing == SIKO_FIVE && same_verb);
        if (rank > best_rank) {
            best = definition;
            best_rank = rank;
        }
    }
    return best;
}

static bp_siko_command defined_command(const bp_definition *definition) {
    return (bp_siko_command){.request = definition->long_request ? SIKO_LONG : SIKO_SHORT,
                             .reply = definition->long_reply ? SIKO_LONG : SIKO_SHORT,
                             .flags = SIKO_STATED |
                                      (definition->needs_programming ? SIKO_IN_PROGRAMMING : 0),
                             .effects = BP_ANY_EFFECT,
                             .verb = definition->kind == BP_DEFINES_READ    ? SIKO_READS
                                     : definition->kind == BP_DEFINES_WRITE ? SIKO_WRITES
                                                                            : SIKO_ACTS,
                             .parameter = SIKO_DEFINED,
                             .minimum = definition->minimum,
                             .maximum = definition->maximum,
                             .name = definition->name,
                             .definition = definition};
}

bp_siko_command bp_siko_command_of(bp_siko_framing framing, bp_siko_definitions definitions,
                                   const bp_siko_telegram *telegram) {
    const bp_definition *definition = find_definition(framing, definitions, telegram);
    const bp_siko_command *listed = framing == SIKO_FIVE ? &unknown : classic_command(telegram);
    if (!definition && listed != &unknown)
        return *listed; /* amending it before the copy would stall the processor */
    bp_siko_command command = definition             ? defined_command(definition)
                              : framing == SIKO_FIVE ? five_command(telegram)
                                                     : unknown;
    command.code = telegram->code;
    command.flags |= framing == SIKO_FIVE ? SIKO_WIDE : 0;
    return command;
}

int32_t bp_siko_number(const bp_siko_command *command, const bp_siko_telegram *telegram) {
    if (command->parameter == SIKO_DECIMALS)
        return bp_siko_value_byte(telegram->value, 1);
    const bool is_signed = command->minimum < 0 || (command->flags & SIKO_WIDE);
    return is_signed ? telegram->value : (int32_t)((uint32_t)telegram->value & 0xFFFFFF);
}

bool bp_siko_in_range(const bp_siko_command *command, const bp_siko_telegram *telegram) {
    const int32_t number = bp_siko_number(command, telegram);
    return !telegram->is_long || (number >= command->minimum && number <= command->maximum);
}

bool bp_siko_is_error(bp_siko_framing framing, const bp_siko_telegram *telegram) {
    if (framing == SIKO_FIVE)
        return telegram->code == SIKO_FIVE_ERROR && telegram->value != 0;
    return telegram->code >= SIKO_BAD_CHECK && telegram->code <= SIKO_NOT_CONVERTING &&
           bp_name_of(bp_siko_error_names, telegram->code);
}

bool bp_siko_fits(bp_siko_framing framing, const bp_siko_telegram *request,
                  const bp_siko_telegram *reply) {
    const bool same_address = reply->address == request->address;
    if (reply->broadcast)
        return false;
    if (bp_siko_is_error(framing, reply))
        return same_address || (framing != SIKO_FIVE && reply->address == SIKO_MASTER);
    return same_address && reply->code == request->code && reply->operation == request->operation;
}

bp_siko_shape bp_siko_shape_of(bp_siko_framing framing, const bp_siko_command *command,
                               const bp_siko_telegram *telegram) {
    if (framing == SIKO_FIVE) {
        const bool has_data = telegram->operation == SIKO_FIVE_READ && telegram->value != 0;
        return (bp_siko_shape){.asks = telegram->operation <= SIKO_FIVE_BROADCAST && !has_data &&
                                       !bp_siko_is_error(framing, telegram),
                               .replies = telegram->operation <= SIKO_FIVE_WRITE};
    }
    if (command->parameter == SIKO_UNKNOWN)
        return (bp_siko_shape){.replies = !telegram->is_long && !telegram->broadcast &&
                                          bp_siko_is_error(framing, telegram)};
    return (bp_siko_shape){.asks = bp_siko_has_length(command->request, telegram),
                           .replies = bp_siko_has_length(command->reply, telegram) &&
                                      !telegram->broadcast};
}
