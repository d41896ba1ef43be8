/* A display's build and menu settings. */
#ifndef BP_SIEBERT_COMMON_SETUP_H
#define BP_SIEBERT_COMMON_SETUP_H

#include "siebert/codec/commands.h"
#include "siebert/common/clock.h"

/* A model's `variant`. */
typedef struct {
    bp_sx_dialect_id dialect;
    uint8_t lines;
    uint8_t characters; /* 0: the setting `width` */
} bp_sx_variant;

extern const bp_sx_variant bp_sx402_220_variant;
extern const bp_sx_variant bp_sx402_420_variant;
extern const bp_sx_variant bp_sx402_240_variant;
extern const bp_sx_variant bp_sx602_dp_variant;
extern const bp_sx_variant bp_sx602_dn_variant;

typedef struct {
    const bp_sx_dialect *dialect;
    uint32_t lines;
    uint32_t characters;
    bp_led only_colour; /* BP_LED_DARK on a unit with three colours */
    bp_time paging;
    bp_time timeout; /* or 0 */
    bp_sx_font font;
    bp_sx_language language;
    bool shows_start_text;
    bool tests_at_start;
    const char *texts; /* the file of stored texts, or NULL */

    /* A monitor knows only what the user has told it. Without the size, `lines` and `characters`
     * are the most that the series has. */
    bool knows_size;
    bool knows_texts;
} bp_sx_setup;

bp_sx_setup bp_sx_setup_of(const bp_model *model, const bp_settings *settings);
bp_sx_setup bp_sx_monitored_setup(const bp_model *model, const bp_settings *settings);

/* The clock as the setting `clock` starts it. False if that is no date and time. */
bool bp_sx_start_clock(const bp_settings *settings, bp_time now, bp_sx_clock *clock);

/* A model's `check`. */
bool bp_sx_check_settings(const bp_model *model, const bp_settings *settings, bp_text *why);

extern const bp_option bp_sx402_options[];
extern const bp_option bp_sx602_options[];
extern const bp_option bp_sx602_serial_options[];

#endif
