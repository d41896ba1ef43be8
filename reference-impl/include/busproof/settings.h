/* Settings of a model or monitor: KEY=VALUE pairs, and commands that a user has defined. */
#ifndef BUSPROOF_SETTINGS_H
#define BUSPROOF_SETTINGS_H

#include <busproof/text.h>

BP_BEGIN_DECLS

/* What an option's value is: a number in a range, one of some words, any text, or a file's name. */
typedef enum { BP_OPTION_NUMBER, BP_OPTION_CHOICE, BP_OPTION_TEXT, BP_OPTION_FILE } bp_option_kind;

/* A key that a model takes. A table of them ends with a NULL key. */
typedef struct {
    const char *key;
    bp_option_kind kind;
    const char *fallback; /* the value when none is given, or NULL */
    const char *help;
    const char *choices; /* "on|off" */
    int32_t minimum;     /* of a number; both ends are allowed */
    int32_t maximum;
} bp_option;

/* One KEY=VALUE pair. The library opens no file: the caller sets `content`, or leaves it NULL. */
typedef struct {
    const char *key;
    const char *value;
    const char *content; /* BP_OPTION_FILE: the file as UTF-8 with LF endings, NUL-terminated */
} bp_setting;

/* What a definition adds: a plain command, or the read or the write of a parameter. */
typedef enum { BP_DEFINES_COMMAND, BP_DEFINES_READ, BP_DEFINES_WRITE } bp_definition_kind;

/* A command from a device file. A parameter is a read, a write, or one of each. */
typedef struct {
    const char *layer; /* the name of the layer that it belongs to */
    char name[40];
    bp_definition_kind kind;
    int32_t address; /* the station that has it, or -1 for all */
    uint8_t code;
    int32_t read_code; /* of a write: the code that reads the value back, or -1 */
    bool long_request; /* whether a value travels in the request, and in the reply */
    bool long_reply;
    bool needs_programming;
    int32_t minimum; /* the value is signed if this is negative */
    int32_t maximum;
    int32_t initial; /* what a model starts with */
} bp_definition;

/* The most settings in one set, counting the defaults that bp_model_complete adds. */
enum { BP_MAX_SETTINGS = 64 };

/* The settings of one device. Zeroed, it is a valid empty set. It borrows every string and array,
 * and they must outlive each machine or monitor made from it. The struct itself need not outlive a
 * machine's `init`. */
typedef struct {
    bp_setting items[BP_MAX_SETTINGS];
    size_t count;
    const bp_definition *definitions;
    size_t definition_count;
    uint32_t baud; /* 0: the line's default */
    bp_time slack; /* what a controller adds to each of its time-outs, for adapters and hosts */
    bool presumed; /* a monitor chose the model by its ident; others may share that ident */
    bool resumed;  /* a controller follows one that had joined this line, and need not ask again */
} bp_settings;

/* Sets `key` to `value`. An earlier setting of that key is replaced, and its `content` is cleared.
 * It keeps both pointers, and checks nothing: bp_model_complete does. Returns false, and changes
 * nothing, if the key is new and the set is full. Linear in the number of settings. */
BP_API bool bp_settings_put(bp_settings *settings, const char *key, const char *value);

/* Returns the setting with this key, which lies inside `settings`, or NULL if there is none.
 * Linear in the number of settings. */
BP_API const bp_setting *bp_settings_find(const bp_settings *settings, const char *key);

/* Returns the value of `key`, which is the string that was put, or NULL if the key is not set.
 * Linear in the number of settings. */
BP_API const char *bp_settings_text(const bp_settings *settings, const char *key);

/* Returns the value of `key`, read as a decimal or 0x number. Returns 0 if the key is not set, or
 * its value is no number that fits an int32_t. Linear in the number of settings. */
BP_API int32_t bp_settings_number(const bp_settings *settings, const char *key);

/* Returns whether `key` is set to exactly `value`; false if it is not set. Linear in the number of
 * settings. */
BP_API bool bp_settings_is(const bp_settings *settings, const char *key, const char *value);

BP_END_DECLS

#endif
