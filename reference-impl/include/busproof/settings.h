/* Settings of a model or monitor: KEY=VALUE pairs, and commands that a user has defined. */
#ifndef BUSPROOF_SETTINGS_H
#define BUSPROOF_SETTINGS_H

#include <busproof/text.h>

BP_BEGIN_DECLS

typedef enum { BP_OPTION_NUMBER, BP_OPTION_CHOICE, BP_OPTION_TEXT, BP_OPTION_FILE } bp_option_kind;

/* A key that a model takes. A table of them ends with a NULL key. */
typedef struct {
    const char *key;
    bp_option_kind kind;
    const char *fallback; /* the value when none is given, or NULL */
    const char *help;
    const char *choices; /* "on|off" */
    int32_t minimum;
    int32_t maximum;
} bp_option;

typedef struct {
    const char *key;
    const char *value;
    const char *content; /* BP_OPTION_FILE: the file as UTF-8 with LF endings, NUL-terminated */
} bp_setting;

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

enum { BP_MAX_SETTINGS = 64 };

/* Zeroed, it is a valid empty set. It borrows every string and array, and they must outlive
 * each machine or monitor made from it. The struct itself need not. */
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

/* Sets or replaces a key. False if the set is full. */
BP_API bool bp_settings_put(bp_settings *settings, const char *key, const char *value);

/* The setting or NULL; its value or NULL; its value as a number or 0; whether it is `value`. */
BP_API const bp_setting *bp_settings_find(const bp_settings *settings, const char *key);
BP_API const char *bp_settings_text(const bp_settings *settings, const char *key);
BP_API int32_t bp_settings_number(const bp_settings *settings, const char *key);
BP_API bool bp_settings_is(const bp_settings *settings, const char *key, const char *value);

BP_END_DECLS

#endif
