#include "support/json.h"

#include <math.h>

void json_unsigned(json_writer *json, const char *key, uint64_t value) {
    output_format(json_value(json, key), "%llu", (unsigned long long)value);
}

void json_decimal(json_writer *json, const char *key, double value) {
    if (isfinite(value))
        output_format(json_value(json, key), "%.6f", value);
    else
        json_null(json, key);
}

void json_foreign_key(json_writer *json, const char *key) {
    json_string(json, NULL, key);
    output_char(json->out, ':');
    json->needs_comma = false;
}
