/* Wireshark's headers, and all that differs between its versions. m4/bp_wireshark.m4 probes the
 * differences. Only 4.0 has been run.
 *
 * The other files keep to what every version since 4.0 has: they take memory from pinfo->pool
 * (4.6 drops wmem_packet_scope), read bytes through core/reader.h (4.4 renames tvb_get_guintN)
 * and name values with bp_name_of (4.6 changes val_to_str). */
#ifndef DISSECTORS_COMPAT_H
#define DISSECTORS_COMPAT_H

#include <ws_version.h>

#include <epan/packet.h>

#include <epan/conversation.h>
#include <epan/dissectors/packet-socketcan.h>
#include <epan/expert.h>
#include <epan/prefs.h>
#include <epan/proto_data.h>
#include <epan/strutil.h>
#include <wiretap/wtap.h>
#include <wsutil/report_message.h>

#include <stdbool.h>

#ifdef HAVE_BOOL_HEURISTICS
typedef bool heuristic_answer;
#else
typedef gboolean heuristic_answer;
#endif

/* From 4.4 on a plugin says what kind it is. */
#ifdef HAVE_PLUGIN_DESCRIBE
#include <wsutil/plugins.h>
#define PLUGIN_KIND WS_PLUGIN_DESC_DISSECTOR
#endif

static inline char *printable(wmem_allocator_t *scope, const char *text, size_t size) {
    return format_text(scope, (const void *)text, size);
}

#endif
