/* The rules on what an intact telegram holds. */
#include "sikonetz/monitor/stations.h"

#include "core/report.h"
#include "sikonetz/monitor/layer.h"

static bool is_outside_programming(const bp_siko_stations *stations, const bp_siko_telegram *to) {
    return !to->broadcast && (stations->outside_programming >> to->address & 1U);
}

static bool judges_range(const bp_siko_command *command, const bp_siko_telegram *telegram) {
    const bool is_narrow = (int64_t)command->maximum - command->minimum < 0xFFFFFF;
    return telegram->is_long && (is_narrow || command->definition) &&
           !(command->flags & SIKO_RANGE_ASSUMED);
}

static void judge_range(const bp_siko_turn *turn, const bp_rule *rule, bp_message *m) {
    const bp_siko_command *command = &turn->command;
    if (judges_range(command, &turn->telegram))
        BP_JUDGE(m, rule, bp_siko_in_range(command, &turn->telegram),
                 "%s %ld is outside %ld to %ld", command->name,
                 (long)bp_siko_number(command, &turn->telegram), (long)command->minimum,
                 (long)command->maximum);
}

static bool judge_length(const bp_siko_turn *turn, uint8_t lengths, const bp_rule *rule,
                         bp_message *m) {
    const bp_siko_telegram *telegram = &turn->telegram;
    return lengths == SIKO_EITHER ||
           BP_JUDGE(m, rule, bp_siko_has_length(lengths, telegram), "this %s of %02Xh must be %s",
                    turn->role == SIKO_AS_REPLY ? "reply" : "request", telegram->code,
                    telegram->is_long ? "short" : "long");
}

static void judge_request(const bp_siko_stations *stations, const bp_siko_turn *turn,
                          bp_message *m) {
    const bp_siko_command *command = &turn->command;
    const bool guessed_master = bp_siko_is_for_master(&turn->telegram) &&
                                (stations->at[SIKO_MASTER].kind & SIKO_STANDARD_VARIANT);
    const bool stated = (command->flags & SIKO_STATED) && !guessed_master;
    if (judge_length(turn, command->request, stated ? RULE(REQUEST_LENGTH) : RULE(SLAVE_REQUEST),
                     m))
        judge_range(turn, stated ? RULE(REQUEST_VALUE) : RULE(SLAVE_REQUEST), m);
    if (command->flags & SIKO_IN_PROGRAMMING)
        BP_JUDGE(m,
                 command->subject == SIKO_CURRENT_SET ? RULE(SELECT_IN_PROGRAMMING)
                                                      : RULE(PROGRAMMING_MODE),
                 !is_outside_programming(stations, &turn->telegram),
                 "%s: %u is not in programming mode; send 32h first", command->name,
                 turn->telegram.address);
}

/* The rule on a reply to this request, by how well we know that the station has the command. */
static const bp_rule *reply_rule(const bp_siko_stations *stations, const bp_siko_request *request,
                                 const bp_rule *stated, const bp_message *m) {
    if (bp_siko_is_for_master(&request->telegram))
        return stations->at[SIKO_MASTER].kind & SIKO_STANDARD_VARIANT ? RULE(MX08_STANDARD)
                                                                      : stated;
    return request->command.flags & SIKO_STATED ? stated : RULE(SLAVE_REPLY);
}

static const char *likely_cause(const bp_siko_stations *stations, const bp_siko_turn *turn) {
    const bp_siko_request *request = turn->answers;
    switch (turn->telegram.code) {
    case SIKO_BAD_CHECK:
        return "the request was damaged, or the device is set to the other protocol";
    case SIKO_BAD_VALUE:
        return "the value is outside the device's range";
    case SIKO_BAD_SLAVE_REPLY:
        return "check the bus behind the MX08/2, and that no two slaves share the address";
    case SIKO_NOT_CONVERTING:
        return "an operator has left the MX08/2's main menu";
    default:
        break;
    }
    if ((request->command.flags & SIKO_IN_PROGRAMMING) &&
        is_outside_programming(stations, &request->telegram))
        return "it is not in programming mode";
    if (request->command.flags & SIKO_IN_PROGRAMMING)
        return "it may not be in programming mode";
    return request->command.subject == SIKO_POSITION
               ? "its sensor may have a fault"
               : "it does not have this command, or does not allow it now";
}

static void judge_error(const bp_siko_stations *stations, const bp_siko_turn *turn, bp_message *m) {
    const bp_siko_request *request = turn->answers;
    if (turn->judged)
        judge_length(turn, SIKO_SHORT, reply_rule(stations, request, RULE(REPLY_LENGTH), m), m);
    bp_find(m, RULE(REFUSED), "%u refused %02Xh with error %02Xh: %s", request->telegram.address,
            request->telegram.code, turn->telegram.code, likely_cause(stations, turn))
        ->blames = BP_UNKNOWN_SIDE;
}

static void judge_meaning(const bp_siko_stations *stations, const bp_siko_turn *turn,
                          bp_message *m) {
    const uint32_t value = (uint32_t)turn->telegram.value & 0xFFFFFFU;
    const uint32_t slaves = value & 0xFFU, with_actuators = value >> 8 & 0xFFU;
    const bp_rule *rule = reply_rule(stations, turn->answers, RULE(REPLY_VALUE), m);
    const bool bends = stations->at[turn->telegram.address].kind & SIKO_BENDS;
    if (turn->command.subject == SIKO_MODE)
        BP_JUDGE(m, rule, bp_name_of(bp_siko_mode_names, value) != NULL,
                 "there is no operating mode %lu", (unsigned long)value);
    else if (turn->command.subject == SIKO_SLAVE_COUNT)
        BP_JUDGE(m, rule, slaves < SIKO_ADDRESSES && with_actuators <= slaves,
                 "there cannot be %u slaves, %u of them with actuators", (unsigned)slaves,
                 (unsigned)with_actuators);
    else if (turn->command.subject == SIKO_STATUS)
        BP_JUDGE(m, bends ? RULE(STATUS_RESERVED) : RULE(SLAVE_STATUS),
                 (value & SIKO_RESERVED_STATUS) == 0, "reserved status bits are set: %06lXh",
                 (unsigned long)(value & SIKO_RESERVED_STATUS));
    else
        judge_range(turn, rule, m);
}

static void judge_write(const bp_siko_turn *turn, bp_message *m) {
    const int32_t asked = bp_siko_number(&turn->command, &turn->answers->telegram);
    const int32_t taken = bp_siko_number(&turn->command, &turn->telegram);
    BP_JUDGE(m, RULE(WRITE_REPLY), asked == taken, "%ld was written, but the reply says %ld",
             (long)asked, (long)taken);
}

static void judge_reply(const bp_siko_stations *stations, const bp_siko_turn *turn, bp_message *m) {
    const bp_siko_request *request = turn->answers;
    if ((request->command.flags & SIKO_IN_PROGRAMMING) &&
        is_outside_programming(stations, &request->telegram))
        BP_JUDGE(m, RULE(PROGRAMMING_REFUSAL), bp_siko_refuses(turn),
                 "%u took %02Xh outside programming mode", request->telegram.address,
                 request->telegram.code);
    if (bp_siko_refuses(turn) ||
        !bp_siko_has_length(request->command.request, &request->telegram) ||
        !judge_length(turn, turn->command.reply,
                      reply_rule(stations, request, RULE(REPLY_LENGTH), m), m) ||
        !turn->telegram.is_long)
        return;
    if (turn->command.verb == SIKO_WRITES)
        judge_write(turn, m);
    else if (turn->command.verb == SIKO_READS)
        judge_meaning(stations, turn, m);
}

static void judge_five_error(const bp_siko_turn *turn, bp_message *m) {
    const uint8_t code = bp_siko_value_byte(turn->telegram.value, 0);
    const char *name = bp_name_of(bp_siko5_error_names, code);
    if (turn->judged)
        BP_JUDGE(m, &m->layer->rules[R5_ERROR_CODE], name != NULL, "there is no error %02Xh", code);
    bp_find(m, RULE(REFUSED), "%u refused parameter %02Xh with error %02Xh (%s)",
            turn->telegram.address, turn->answers->telegram.code, code, name ? name : "unknown")
        ->blames = BP_UNKNOWN_SIDE;
}

static void judge_five(const bp_siko_turn *turn, bp_message *m) {
    const bp_siko_telegram *telegram = &turn->telegram;
    const bool reads = telegram->operation == SIKO5_READ;
    if (turn->role != SIKO_AS_REPLY) {
        BP_JUDGE(m, &m->layer->rules[R5_COMMAND], telegram->operation <= SIKO5_BROADCAST,
                 "there is no command %u", telegram->operation);
        if (reads)
            BP_JUDGE(m, &m->layer->rules[R5_READ_DATA], telegram->value == 0,
                     "a read carries the data %ld", (long)telegram->value);
        else
            judge_range(turn, RULE(REQUEST_VALUE), m);
    } else if (turn->answers && bp_siko_refuses(turn)) {
        judge_five_error(turn, m);
    } else if (turn->judged && reads) {
        judge_range(turn, RULE(REPLY_VALUE), m);
    } else if (turn->answers && turn->judged && turn->command.subject != SIKO_SET_POINT) {
        /* What the reply to a set point holds depends on the device. */
        judge_write(turn, m);
    }
}

void bp_siko_judge(const bp_siko_stations *stations, const bp_siko_turn *turn, bp_message *m) {
    if (turn->framing == SIKO_FIVE) {
        judge_five(turn, m);
        return;
    }
    BP_JUDGE(m, RULE(RESERVED_BIT), !turn->telegram.reserved, "bit 5 of the address byte is set");
    if (turn->role != SIKO_AS_REPLY)
        judge_request(stations, turn, m);
    if (turn->answers && bp_siko_refuses(turn))
        judge_error(stations, turn, m);
    if (turn->answers && turn->judged)
        judge_reply(stations, turn, m);
}
