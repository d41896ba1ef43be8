/* The slaves' models, each with its parameter sheet as its options. */
#include "sikonetz/device/models.h"

#include "sikonetz/controller/master.h"
#include "sikonetz/device/bus/bus.h"
#include "sikonetz/device/options.h"
#include "sikonetz/protocols.h"

#define SWITCH(key, fallback, help) SIKO_CHOICE(key, fallback, "off|on", help)
#define ANGLE(key, help) SIKO_NUMBER(key, "0", -45, 45, help ", in degrees")
#define MASK(key, help) SIKO_NUMBER(key, "0", 0, 0xFFFF, help ", a bit for each")

#define STATION                                                                                    \
    SIKO_NUMBER("address", "1", 1, 31, "its address"),                                             \
        SIKO_TEXT("slaves", NULL, "more slaves on the same line, such as 2-4:ap03,9:wk50"),        \
        SIKO_SLAVE_SETTINGS, SIKO_COMMON_OPTIONS
#define SENSOR                                                                                     \
    STATION,                                                                                       \
        SIKO_NUMBER("position", "0", SIKO_LEAST_VALUE, SIKO_MOST_VALUE, "where the shaft stands"), \
        SIKO_NUMBER("per-revolution", "1000", 0, 65535, "display per revolution"),                 \
        SIKO_NUMBER("direction", "0", 0, 1, "counting direction; 0 counts up clockwise"),          \
        SIKO_NUMBER("decimals", "0", 0, 4, "decimal places"),                                      \
        SWITCH("sensor-fault", "off", "the position cannot be read")
#define OFFSET SIKO_NUMBER("offset", "0", -999999, 999999, "offset")
#define CALIBRATION(minimum)                                                                       \
    SIKO_NUMBER("calibration", "0", minimum, 999999, "calibration or reference value")
#define PULSES SIKO_NUMBER("pulses", "1000", 0, 65535, "pulses per revolution")
#define SET_POINT SIKO_NUMBER("set-point", "0", SIKO_LEAST_VALUE, SIKO_MOST_VALUE, "set point")
#define DRIVE(least_limit)                                                                         \
    SET_POINT, SIKO_NUMBER("switch-over", "100", 0, 65535, "distance at which it slows down"),     \
        SWITCH("limits", "off", "limit monitoring"),                                               \
        SIKO_NUMBER("upper-limit", "0", least_limit, 999999, "upper limit"),                       \
        SIKO_NUMBER("lower-limit", "0", least_limit, 999999, "lower limit"),                       \
        SIKO_CHOICE("display", "on", "off|on|address", "what it shows"),                           \
        SIKO_NUMBER("outputs", "0", 0, 7, "the actuators while it does not position"),             \
        SIKO_NUMBER("speed", "10000", 1, 1000000, "fast travel, in units a second"),               \
        SIKO_NUMBER("slow-speed", "1000", 1, 1000000, "slow travel, in units a second"),           \
        SWITCH("jammed", "off", "the drive cannot turn")
#define BLOCKING                                                                                   \
    SWITCH("blocking", "off", "blocking monitoring"),                                              \
        SIKO_NUMBER("blocking-time", "300", 0, 327680, "blocking time in milliseconds"),           \
        SIKO_NUMBER("blocking-tolerance", "10", 0, 65535, "least travel in the blocking time")
#define DIVISOR SIKO_CHOICE("divisor", "1", "1|10|100|1000", "display divisor")
#define LOOP                                                                                       \
    SIKO_CHOICE("loop", "off", "off|up|down",                                                      \
                "loop positioning: the direction of the last stretch"),                            \
        SIKO_NUMBER("loop-length", "200", 1, 65535, "how far a loop overshoots")
#define KEYS(star_functions)                                                                       \
    SWITCH("keypad", "on", "its keys work"),                                                       \
        SIKO_CHOICE("star-key", "jog", star_functions, "the star key's function")
#define SPINDLE                                                                                    \
    SENSOR, CALIBRATION(0), DRIVE(0), BLOCKING, DIVISOR, LOOP, KEYS("off|jog"),                    \
        SIKO_NUMBER("line-shafting", "0", 0, 25, "spindles in the line-shafting group"),           \
        SIKO_NUMBER("distance-previous", "0", 0, 999999, "distance to the previous spindle"),      \
        SIKO_NUMBER("distance-next", "0", 0, 999999, "distance to the next spindle")
#define SIGNED_SENSOR SENSOR, OFFSET, CALIBRATION(-999999)

static const bp_option ap03[] = {SIGNED_SENSOR, DRIVE(-999999),       BLOCKING, DIVISOR,
                                 LOOP,          KEYS("off|jog|zero"), {0}};
static const bp_option ap03_v1[] = {SPINDLE,
                                    ANGLE("angle-max", "upper angle to the previous spindle"),
                                    ANGLE("angle-min", "lower angle to the previous spindle"),
                                    ANGLE("next-angle-max", "upper angle to the next spindle"),
                                    ANGLE("next-angle-min", "lower angle to the next spindle"),
                                    {0}};
static const bp_option ap03_v2[] = {SPINDLE,
                                    ANGLE("angle-max", "largest bend angle"),
                                    ANGLE("angle-min", "smallest bend angle"),
                                    {0}};
static const bp_option ma30[] = {SIGNED_SENSOR, DRIVE(-999999), BLOCKING, DIVISOR, {0}};
static const bp_option ma08[] = {SIGNED_SENSOR, DRIVE(-999999), BLOCKING, PULSES, {0}};
static const bp_option ig08[] = {SIGNED_SENSOR, DRIVE(-999999), DIVISOR, LOOP, {0}};
static const bp_option single_turn[] = {SENSOR, OFFSET, {0}};
static const bp_option multi_turn[] = {SIGNED_SENSOR, {0}};
static const bp_option ia08[] = {STATION,
                                 MASK("inputs", "the inputs that are high"),
                                 MASK("outputs", "the outputs that are on"),
                                 MASK("normally-closed", "the outputs that open when on"),
                                 MASK("wiping", "the outputs that drop after the wipe time"),
                                 SIKO_NUMBER("wipe-time", "500", 100, 1200, "in milliseconds"),
                                 {0}};
static const bp_option sikonetz3[] = {SIGNED_SENSOR, SET_POINT, PULSES, {0}};

static const char *const measuring[] = {"81 1B", "81 16", "81 3A", "81 32", "01 2E E8 03 00",
                                        "81 33", "C0 4F", "81 16", "9F 1B", NULL};
static const char *const spindle_setup[] = {"81 1B", "81 32", "01 2E E8 03 00", "01 B6 00 00 00",
                                            "81 33", "81 A4", "81 16",          "81 3A",
                                            "9F 1B", NULL};
static const char *const asking[] = {"81 1B", "81 3A", "81 3B", "9F 1B", NULL};

static bp_line sikonetz_2(const bp_settings *settings) {
    (void)settings;
    return (bp_line){.baud = 115200, .parity = BP_PARITY_NINTH};
}

#define SLAVE(own_name, own_title, sheet, kind, program)                                           \
    .name = (own_name), .title = (own_title), .options = {sheet}, .check = bp_siko_bus_check,      \
    .device = &bp_siko_slaves_machine, .control_help = SIKO_BUS_HELP,                              \
    .channels = bp_siko_channels, .parse = bp_siko_parse, .workload = (program),                   \
    .variant = &(const uint8_t) {                                                                  \
        kind                                                                                       \
    }
#define ON_THE_BUS(...) SLAVE(__VA_ARGS__), .protocol = &bp_siko_protocol

enum { POSITIONER = SIKO_MEASURES | SIKO_DRIVES };

const bp_model bp_siko_ap03 = {
    ON_THE_BUS("ap03", "SIKO AP03 absolute position indicator", ap03, POSITIONER, measuring)};
const bp_model bp_siko_ap03_v1 = {ON_THE_BUS("ap03-v1",
                                             "SIKO AP03 with bend-angle monitoring, software 1.xx",
                                             ap03_v1, POSITIONER | SIKO_BEND_V1, spindle_setup),
                                  .line = sikonetz_2};
const bp_model bp_siko_ap03_v2 = {ON_THE_BUS("ap03-v2",
                                             "SIKO AP03 with bend-angle monitoring, software 2.0",
                                             ap03_v2, POSITIONER | SIKO_BEND_V2, spindle_setup),
                                  .line = sikonetz_2};
const bp_model bp_siko_ma30 = {
    ON_THE_BUS("ma30", "SIKO MA30 absolute measuring display", ma30, POSITIONER, measuring)};
const bp_model bp_siko_ma08 = {
    ON_THE_BUS("ma08", "SIKO MA08/3 incremental measuring display", ma08, POSITIONER, measuring)};
const bp_model bp_siko_ig08 = {
    ON_THE_BUS("ig08", "SIKO IG08/2 incremental position indicator", ig08, POSITIONER, measuring)};
const bp_model bp_siko_wk02 = {
    ON_THE_BUS("wk02", "SIKO WK02 single-turn encoder", single_turn, SIKO_MEASURES, measuring)};
const bp_model bp_siko_wk12 = {
    ON_THE_BUS("wk12", "SIKO WK12 single-turn encoder", single_turn, SIKO_MEASURES, measuring)};
const bp_model bp_siko_wk50 = {
    ON_THE_BUS("wk50", "SIKO WK50 multi-turn encoder", multi_turn, SIKO_MEASURES, measuring)};
const bp_model bp_siko_wk51 = {
    ON_THE_BUS("wk51", "SIKO WK51 multi-turn encoder", multi_turn, SIKO_MEASURES, measuring)};
const bp_model bp_siko_wk58 = {ON_THE_BUS("wk58", "SIKO WK58 encoder, taken to be like the WK50",
                                          multi_turn, SIKO_MEASURES, measuring)};
const bp_model bp_siko_ia08 = {
    ON_THE_BUS("ia08", "SIKO IA08/2 input and output unit", ia08, 0, asking)};
const bp_model bp_siko_three_slave = {
    SLAVE("sikonetz3", "A generic SIKONETZ3 slave", sikonetz3, SIKO_MEASURES, measuring),
    .protocol = &bp_siko_three_protocol};
