#include "profibus/common/options.h"

#include "core/words.h"

enum { MAX_USER_PARAMETERS = BP_DP_MAX_DATA - BP_DP_PRM_SIZE };

/* Assumed: all these defaults, which on a real bus are the choice of whoever configures it. */
const bp_option bp_dp_options[] = {
    {"address", BP_OPTION_NUMBER, "3", "the slave's station address", NULL, 0, 126},
    {"master", BP_OPTION_NUMBER, "1", "the master's station address", NULL, 0, 126},
    {"ident", BP_OPTION_NUMBER, NULL, "the ident number, if not the model's", NULL, 0, 0xFFFF},
    {"configuration", BP_OPTION_TEXT, NULL,
     "configuration identifiers in hexadecimal, or 'ask' for those that Get_Cfg gives", NULL, 0, 0},
    {"user-parameters", BP_OPTION_TEXT, NULL, "what the master adds to Set_Prm, in hexadecimal",
     NULL, 0, 0},
    {"watchdog", BP_OPTION_NUMBER, "5000", "the watchdog that the master sets, in ms; 0 for none",
     NULL, 0, 650250},
    {"cycle", BP_OPTION_NUMBER, "10", "ms between the master's polls while nothing changes", NULL,
     1, 60000},
    {"retries", BP_OPTION_NUMBER, "2", "how often the master repeats an unanswered request", NULL,
     0, 7},
    {"listen", BP_OPTION_NUMBER, "100", "ms for which the master first listens for another", NULL,
     1, 60000},
    {"patience", BP_OPTION_NUMBER, "3000", "ms that the master gives a slave to start", NULL, 1,
     600000},
    {0},
};

/* PROFIBUS DP-V0, frames: characters are 8E1, at one of these rates.
 * Assumed: 19200 bit/s unless the user says otherwise, since any serial port has it. */
const bp_line bp_dp_lines[] = {
    {19200, BP_PARITY_EVEN, false},
    {9600, BP_PARITY_EVEN, false},
    {45450, BP_PARITY_EVEN, false},
    {93750, BP_PARITY_EVEN, false},
    {187500, BP_PARITY_EVEN, false},
    {500000, BP_PARITY_EVEN, false},
    {1500000, BP_PARITY_EVEN, false},
    {3000000, BP_PARITY_EVEN, false},
    {6000000, BP_PARITY_EVEN, false},
    {12000000, BP_PARITY_EVEN, false},
    {0},
};

bp_line bp_dp_line(const bp_settings *settings) {
    (void)settings;
    return bp_dp_lines[0];
}

/* PROFIBUS DP-V0, timing: the usual slot times (rule profibus.answer-time). */
bp_time bp_dp_slot_time(uint32_t baud) {
    static const struct {
        uint32_t above;
        uint16_t bits;
    } slots[] = {{6000000, 1000}, {3000000, 600}, {1500000, 400}, {500000, 300}, {187500, 200}};
    for (size_t i = 0; i < BP_COUNT(slots); i++)
        if (baud > slots[i].above)
            return bp_dp_bit_time(baud, slots[i].bits);
    return bp_dp_bit_time(baud, 100);
}

uint16_t bp_dp_ident_setting(const bp_model *model, const bp_settings *settings) {
    return bp_settings_find(settings, "ident") ? (uint16_t)bp_settings_number(settings, "ident")
                                               : model->profile->ident;
}

/* A missing setting has no bytes. `why` may be NULL. */
static bool read_hex(const bp_settings *settings, const char *key, size_t limit,
                     bp_dp_buffer *block, bp_text *why) {
    char buffer[128];
    bp_text reason = bp_text_in(buffer, sizeof buffer);
    const char *text = bp_settings_text(settings, key);
    block->size = 0;
    if (!text || bp_parse_hex(text, block->bytes, limit, &block->size, &reason))
        return true;
    block->size = 0;
    if (why)
        bp_text_add(why, "%s=%s: %s", key, text, buffer);
    return false;
}

void bp_dp_configuration_setting(const bp_model *model, const bp_settings *settings,
                                 bp_dp_buffer *identifiers) {
    read_hex(settings, "configuration", BP_DP_MAX_DATA, identifiers, NULL);
    if (identifiers->size > 0)
        return;
    const bp_areas areas = model->profile->areas(model, settings);
    const bp_dp_configuration sizes = {areas.outputs, areas.inputs};
    identifiers->size = bp_dp_encode_configuration(&sizes, identifiers->bytes, BP_DP_MAX_DATA);
}

/* The factors whose product is at least `milliseconds`, and close to it. */
static void set_watchdog(bp_dp_parameters *parameters, int32_t milliseconds) {
    const int32_t ticks = milliseconds > 0 ? (milliseconds + 9) / 10 : 1;
    const int32_t second = (ticks + 254) / 255;
    parameters->factors[0] = (uint8_t)((ticks + second - 1) / second);
    parameters->factors[1] = (uint8_t)second;
    if (milliseconds > 0)
        parameters->flags |= BP_DP_PRM_WATCHDOG;
}

/* PROFIBUS DP-V0, timing: a reply comes after at least 11 bit times, so that is the minimum Tsdr.
 */
void bp_dp_parameters_setting(const bp_model *model, const bp_settings *settings,
                              bp_dp_buffer *data) {
    bp_dp_parameters parameters = {.flags = BP_DP_PRM_LOCK,
                                   .min_tsdr = BP_DP_CHARACTER_BITS,
                                   .ident = bp_dp_ident_setting(model, settings)};
    set_watchdog(&parameters, bp_settings_number(settings, "watchdog"));
    bp_dp_buffer user;
    read_hex(settings, "user-parameters", MAX_USER_PARAMETERS, &user, NULL);
    parameters.user = user.bytes;
    parameters.user_size = user.size;
    data->size = bp_dp_encode_parameters(&parameters, data->bytes, BP_DP_MAX_DATA);
}

static bool check_configuration(const bp_model *model, const bp_settings *settings, bp_text *why) {
    bp_dp_buffer block;
    bp_areas areas;
    if (!bp_settings_is(settings, "configuration", "ask") &&
        !read_hex(settings, "configuration", BP_DP_MAX_DATA, &block, why))
        return false;
    bp_dp_configuration_setting(model, settings, &block);
    if (bp_dp_add_up(block.bytes, block.size, &areas))
        return true;
    bp_text_add(why, "the configuration is cut off, or has more than %d bytes one way",
                BP_DP_MAX_DATA);
    return false;
}

bool bp_dp_check(const bp_model *model, const bp_settings *settings, bp_text *why) {
    bp_dp_buffer user;
    const int32_t watchdog = bp_settings_number(settings, "watchdog");
    if (watchdog > 0 && watchdog <= bp_settings_number(settings, "cycle")) {
        bp_text_add(why, "watchdog=%ld would expire between two polls: make it longer than cycle",
                    (long)watchdog);
        return false;
    }
    return read_hex(settings, "user-parameters", MAX_USER_PARAMETERS, &user, why) &&
           check_configuration(model, settings, why);
}
