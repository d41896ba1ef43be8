/* What a master sets: parameters, configuration, Global_Control and a new address. */
#include "profibus/monitor/dissect.h"

static void dissect_cut_off(bp_message *m, const bp_dp_frame *frame, const char *service) {
    BP_SAY(m, "sends station %u %s with %zu bytes", frame->da, service, frame->size);
}

void bp_dp_dissect_parameters(bp_message *m, const bp_dp_frame *frame) {
    static const bp_dp_flag flags[] = {{BP_DP_PRM_LOCK, BP_DP_F_PRM_LOCK, "lock"},
                                       {BP_DP_PRM_UNLOCK, BP_DP_F_PRM_UNLOCK, "unlock"},
                                       {BP_DP_PRM_SYNC, BP_DP_F_PRM_SYNC, "sync"},
                                       {BP_DP_PRM_FREEZE, BP_DP_F_PRM_FREEZE, "freeze"},
                                       {BP_DP_PRM_WATCHDOG, BP_DP_F_PRM_WATCHDOG_ON, NULL},
                                       {0}};
    const size_t at = frame->data_offset;
    bp_dp_parameters parameters;
    if (!bp_dp_decode_parameters(frame->data, frame->size, &parameters)) {
        dissect_cut_off(m, frame, "Set_Prm");
        return;
    }
    BP_SAY(m, "gives slave %u parameters: ident %04X", frame->da, parameters.ident);
    bp_add_number(m, FIELD(PRM_FLAGS), at, 1, parameters.flags);
    bp_dp_add_flags(m, flags, at, 1, parameters.flags);
    if (parameters.flags & BP_DP_PRM_WATCHDOG) {
        bp_add_number(m, FIELD(PRM_WATCHDOG), at + 1, 2, bp_dp_watchdog(&parameters));
        BP_SAY(m, ", watchdog %s", bp_duration(bp_dp_watchdog(&parameters)).text);
    } else {
        BP_SAY(m, ", no watchdog");
    }
    bp_add_number(m, FIELD(PRM_MIN_TSDR), at + 3, 1, parameters.min_tsdr);
    bp_add_number(m, FIELD(IDENT), at + 4, 2, parameters.ident);
    bp_add_number(m, FIELD(PRM_GROUPS), at + 6, 1, parameters.groups);
    if (parameters.groups != 0)
        BP_SAY(m, ", groups %02X", parameters.groups);
    if (parameters.user_size > 0) {
        bp_add_span(m, FIELD(PRM_USER), at + BP_DP_PRM_SIZE, parameters.user_size);
        BP_SAY(m, ", user parameters ");
        bp_dp_say_bytes(m, parameters.user, parameters.user_size);
    }
}

static void add_module(bp_message *m, const bp_dp_module *module, size_t at, size_t size) {
    bp_add_span(m, FIELD(CFG_IDENTIFIER), at, size);
    m->depth++;
    bp_add_number(m, FIELD(CFG_MODULE_SPECIAL), at, 1, module->special);
    bp_add_number(m, FIELD(CFG_MODULE_OUTPUTS), at, size, module->areas.outputs);
    bp_add_number(m, FIELD(CFG_MODULE_INPUTS), at, size, module->areas.inputs);
    bp_add_number(m, FIELD(CFG_MODULE_WORDS), at, size, module->words);
    bp_add_number(m, FIELD(CFG_MODULE_CONSISTENT), at, size, module->consistent);
    if (module->vendor_size > 0)
        bp_add_span(m, FIELD(CFG_MODULE_VENDOR), at + size - module->vendor_size,
                    module->vendor_size);
    m->depth--;
}

void bp_dp_dissect_configuration(bp_message *m, const bp_dp_frame *frame) {
    bp_areas areas;
    if (bp_dp_add_up(frame->data, frame->size, &areas)) {
        bp_add_number(m, FIELD(CFG_OUTPUTS), frame->data_offset, frame->size, areas.outputs);
        bp_add_number(m, FIELD(CFG_INPUTS), frame->data_offset, frame->size, areas.inputs);
        BP_SAY(m, "%u output and %u input bytes: ", areas.outputs, areas.inputs);
    } else {
        BP_SAY(m, "%s", frame->size > 0 ? "invalid identifiers: " : "no identifier");
    }
    bp_dp_say_bytes(m, frame->data, frame->size);
    for (bp_reader reader = bp_reader_of(frame->data, frame->size); bp_remaining(&reader) > 0;) {
        const size_t start = reader.offset;
        const bp_dp_module module = bp_dp_read_module(&reader);
        if (!reader.truncated)
            add_module(m, &module, frame->data_offset + start, reader.offset - start);
    }
}

void bp_dp_dissect_control(bp_message *m, const bp_dp_frame *frame) {
    static const bp_dp_flag flags[] = {
        {BP_DP_CONTROL_CLEAR, BP_DP_F_CONTROL_CLEAR, NULL},
        {BP_DP_CONTROL_UNFREEZE, BP_DP_F_CONTROL_UNFREEZE, "unfreeze"},
        {BP_DP_CONTROL_FREEZE, BP_DP_F_CONTROL_FREEZE, "freeze"},
        {BP_DP_CONTROL_UNSYNC, BP_DP_F_CONTROL_UNSYNC, "unsync"},
        {BP_DP_CONTROL_SYNC, BP_DP_F_CONTROL_SYNC, "sync"},
        {0}};
    bp_dp_control control;
    bp_dp_decode_control(frame->data, frame->size, &control);
    if (frame->size < BP_DP_CONTROL_SIZE) {
        dissect_cut_off(m, frame, "Global_Control");
        return;
    }
    if (frame->da != BP_DP_BROADCAST)
        BP_SAY(m, "tells slave %u", frame->da);
    else if (control.groups != 0)
        BP_SAY(m, "tells the groups %02X", control.groups);
    else
        BP_SAY(m, "tells all its slaves");
    BP_SAY(m, ": %s", control.command & BP_DP_CONTROL_CLEAR ? "clear the outputs" : "operate");
    bp_add_number(m, FIELD(CONTROL_COMMAND), frame->data_offset, 1, control.command);
    bp_dp_add_flags(m, flags, frame->data_offset, 1, control.command);
    bp_add_number(m, FIELD(CONTROL_GROUPS), frame->data_offset + 1, 1, control.groups);
}

void bp_dp_dissect_new_address(bp_message *m, const bp_dp_frame *frame) {
    bp_dp_address_change change;
    if (!bp_dp_decode_address_change(frame->data, frame->size, &change)) {
        dissect_cut_off(m, frame, "Set_Slave_Add");
        return;
    }
    bp_add_number(m, FIELD(NEW_ADDRESS), frame->data_offset, 1, change.address);
    bp_add_number(m, FIELD(IDENT), frame->data_offset + 1, 2, change.ident);
    bp_add_number(m, FIELD(ADDRESS_FINAL), frame->data_offset + 3, 1, change.is_final);
    BP_SAY(m, "gives slave %u (ident %04X) the address %u%s", frame->da, change.ident,
           change.address, change.is_final ? " for good" : "");
}
