#include "fuzz/wireshark/host.h"

#include "fuzz/parts/target.h"
#include "support/memory.h"

#include <busproof/registry.h>
#include <epan/column-info.h>
#include <epan/column.h>
#include <epan/epan_dissect.h>
#include <epan/prefs.h>
#include <wiretap/pcap-encap.h>
#include <wsutil/filesystem.h>
#include <wsutil/privileges.h>
#include <wsutil/wslog.h>

void plugin_register(void);

typedef struct {
    frame_data frame;
    wtap_rec record;
    uint8_t *bytes;
    uint64_t digest;
} stored_packet;

static struct {
    epan_t *session;
    column_info columns;
    tree_receiver *receive;
    void *context;
    stored_packet packets[MOST_PACKETS];
    guint32 count;
    const frame_data *reference;
} host;

static GHashTable *our_protocols;

/* Stands in for wsutil's: each capture would read megabytes of vendors' and services' names. */
BP_API char *get_datafile_path(const char *filename) {
    static const char *const names[] = {"manuf", "wka", "services", "enterprises.tsv", NULL};
    return g_strv_contains(names, filename) ? g_strdup("/dev/null")
                                            : g_build_filename(get_datafile_dir(), filename, NULL);
}

/* Bugs in Wireshark's other dissectors are not ours to find. */
static void keep_only_what_carries_us(void) {
    static const char *const carriers[] = {"frame", "eth",     "ethertype",    "vlan", "sll",
                                           "null",  "raw",     "ip",           "ipv6", "tcp",
                                           "can",   "rtacser", "exported_pdu", "data", NULL};
    void *cookie;
    for (int id = proto_get_first_protocol(&cookie); id != -1;
         id = proto_get_next_protocol(&cookie)) {
        const char *name = proto_get_protocol_filter_name(id);
        if (proto_can_toggle_protocol(id) && !proto_is_pino(find_protocol_by_id(id)) &&
            !g_strv_contains(carriers, name) && !g_hash_table_contains(our_protocols, name))
            proto_set_decoding(id, FALSE);
    }
}

void host_start(void) {
    g_setenv("WIRESHARK_ABORT_ON_DISSECTOR_BUG", "1", TRUE);
    g_setenv("WIRESHARK_DEBUG_WMEM_OVERRIDE", "simple", TRUE); /* for ASan to see each block */
    g_setenv("WIRESHARK_CONFIG_DIR", "/nonexistent", TRUE);
    our_protocols = g_hash_table_new(g_str_hash, g_str_equal);
    g_hash_table_add(our_protocols, (gpointer) "busproof");
    for (size_t i = 0; bp_layer_at(i); i++)
        g_hash_table_add(our_protocols, (gpointer)bp_layer_at(i)->name);
    ws_log_init("fuzz", NULL);
    init_process_policies();
    wtap_init(FALSE);
    plugin_register();
    DEMAND(epan_init(NULL, NULL, FALSE), "libwireshark does not start");
    const e_prefs *preferences = epan_load_settings();
    prefs_apply_all();
    keep_only_what_carries_us();
    build_column_format_array(&host.columns, preferences->num_cols, TRUE);
}

static const nstime_t *time_of_frame(struct packet_provider_data *provider, guint32 number) {
    (void)provider;
    return number >= 1 && number <= host.count ? &host.packets[number - 1].frame.abs_ts : NULL;
}

void host_open(tree_receiver *receive, void *context) {
    static const struct packet_provider_funcs provider = {.get_frame_ts = time_of_frame};
    host.session = epan_new(NULL, &provider);
    host.receive = receive;
    host.context = context;
    host.count = 0;
    host.reference = NULL;
}

/* Findings and summaries; links to replies are only known on the second reading. */
static void digest_node(proto_node *node, gpointer context) {
    uint64_t *digest = context;
    field_info *item = PNODE_FINFO(node);
    const char *name = item ? item->hfinfo->abbrev : "";
    if (g_str_has_suffix(name, ".summary") || g_str_has_suffix(name, ".finding")) {
        const char *text = fvalue_get_string(&item->value);
        char label[ITEM_LABEL_LENGTH];
        demand_text(text, strlen(text), name);
        proto_item_fill_label(item, label);
        *digest = digest_bytes(*digest, text, strlen(text));
    }
    proto_tree_children_foreach(node, digest_node, digest);
}

static uint64_t dissect(stored_packet *packet, tree_receiver *receive) {
    uint64_t digest = 0;
    const guint size = packet->record.rec_header.packet_header.caplen;
    const gint reported = (gint)packet->record.rec_header.packet_header.len;
    epan_dissect_t *reading = epan_dissect_new(host.session, TRUE, TRUE);
    epan_dissect_run(reading, WTAP_FILE_TYPE_SUBTYPE_UNKNOWN, &packet->record,
                     tvb_new_real_data(packet->bytes, size, reported), &packet->frame,
                     &host.columns);
    proto_tree_children_foreach(reading->tree, digest_node, &digest);
    if (receive)
        receive(host.context, reading->tree);
    epan_dissect_free(reading);
    return digest;
}

void host_packet(void *context, const captured_packet *packet) {
    (void)context;
    if (host.count == MOST_PACKETS)
        return;
    stored_packet *stored = &host.packets[host.count++];
    *stored = (stored_packet){
        .bytes = copy_bytes(packet->bytes, packet->size),
        .record = {.rec_type = REC_TYPE_PACKET,
                   .presence_flags = WTAP_HAS_TS | WTAP_HAS_CAP_LEN,
                   .ts = {packet->time / BP_SECOND, (int)(packet->time % BP_SECOND)},
                   .tsprec = WTAP_TSPREC_NSEC,
                   .rec_header.packet_header = {
                       .caplen = (guint32)packet->size,
                       .len = (guint32)CLAMP(packet->original_size, packet->size, INT32_MAX),
                       .pkt_encap = wtap_pcap_encap_to_wtap_encap(packet->link_type)}}};
    nstime_t elapsed = {0};
    frame_data_init(&stored->frame, host.count, &stored->record, 0, 0);
    frame_data_set_before_dissect(&stored->frame, &elapsed, &host.reference, NULL);
    stored->digest = dissect(stored, host.receive);
}

void host_close(void) {
    for (guint32 i = host.count; i > 0; i--)
        DEMAND(dissect(&host.packets[i - 1], NULL) == host.packets[i - 1].digest,
               "packet %u reads otherwise the second time", i);
    for (guint32 i = 0; i < host.count; i++) {
        frame_data_destroy(&host.packets[i].frame);
        free(host.packets[i].bytes);
    }
    epan_free(host.session);
}
