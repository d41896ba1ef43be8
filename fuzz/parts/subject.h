/* An input's first line says what it is aimed at: a name, then settings as KEY=VALUE. */
#ifndef FUZZ_PARTS_SUBJECT_H
#define FUZZ_PARTS_SUBJECT_H

#include "core/reader.h"
#include "support/config/device_file.h"
#include "support/config/model_setup.h"

enum { HEADING_BYTES = 512, HEADING_WORDS = 40 };

typedef struct {
    char line[HEADING_BYTES];
    const char *words[HEADING_WORDS]; /* the first is the name, and may be empty */
    size_t count;
} heading;

/* Takes the first line off the input. False if FUZZ_ONLY is set and the line does not contain
 * it, so that the input is to be ignored. */
bool heading_read(heading *head, bp_reader *in);

/* The number after "KEY=", from 0 to `most`, or `fallback`. */
int64_t heading_number(const heading *head, const char *key, int64_t most, int64_t fallback);
bool heading_has(const heading *head, const char *word);

/* A protocol, or a model with its settings and protocol. It must stay where it is. */
typedef struct {
    const bp_protocol *protocol;
    model_setup setup; /* its model is NULL for a protocol alone */
    bp_named_device device;
    definition_list definitions;
    bp_monitor_config config;
} subject;

/* `file` is the content of any setting that names a file, and else a device file; no file is
 * opened. False if the name is unknown or the model refuses its settings. Free it either way. */
bool subject_choose(subject *chosen, const heading *head, bp_reader file);
void subject_free(subject *chosen);

#endif
