/* The monitor must find no fault with our own slave, however a master treats it. */
#include "tests/unit/profibus_mirror.h"

#include <string.h>

static const char *const requests[] = {
    "03 SA FC 07 00",
    "03 SA FC 08 00",
    "03 SA FC 08 00",
    "03 SA FC FF 00",
    "03 SA FC 01 02 03",
    "03 SA FC",
    "09 SA FC 00",
    "83 SA FC 3C 3E",
    "83 SA FC 3C 3E",
    "83 SA FC 3B 3E",
    "83 SA FC 38 3E",
    "83 SA FC 3D 3E B8 03 01 0B 12 34 01",
    "83 SA FC 3D 3E 80 01 01 0B 12 34 00",
    "83 SA FC 3D 3E 88 FF 01 0B 12 34 00",
    "83 SA FC 3D 3E 88 03 01 0B 43 21 00",
    "83 SA FC 3D 3E 08 03 01 0B 43 21 00",
    "83 SA FC 3D 3E 40 01 01 0B 12 34 00",
    "83 SA FC 3E 3E 31",
    "83 SA FC 3E 3E 31",
    "83 SA FC 3E 3E 22 11",
    "83 SA FC 3E 3E 3F",
    "FF SA FC 3A 3E 28 00",
};

/* Mostly a proper frame count from master 1, so that the slave does start. */
static void add_request(bp_text *burst, uint64_t *seed, uint8_t *count) {
    static const uint8_t odd_controls[] = {0x6D, 0x4D, 0x5D, 0x7D, 0x46, 0x49, 0x73, 0x4E};
    const char *form = requests[random_below(seed, BP_COUNT(requests))];
    const uint32_t master = (random_below(seed, 12) == 0 ? 2U : 1U) | (form[0] > '7' ? 0x80 : 0);
    *count ^= 0x20;
    const uint32_t fc = random_below(seed, 8) == 0 ? odd_controls[random_below(seed, 8)] : *count;
    char buffer[128];
    bp_text body = bp_text_in(buffer, sizeof buffer);
    bp_text_add(&body, "%.3s%02X %02X%s", form, master, fc, form + strlen("03 SA FC"));
    const size_t start = burst->size;
    bp_text_add(burst, "%s ", dp(buffer));
    if (random_below(seed, 40) == 0)
        burst->data[start + 3 * random_below(seed, 6)] = '6';
}

static void refuse_blame(void *context, const bp_message *m) {
    for (size_t i = 0; i < m->finding_count; i++)
        if (m->findings[i].blames == BP_DEVICE && m->findings[i].severity != BP_NOTE)
            fail_msg("frame %llu: %s", (unsigned long long)m->frame, m->findings[i].text);
    *(size_t *)context += m->state && strcmp(m->state, "data exchange") == 0;
}

static void pass_to_monitor(void *context, const bp_chunk *frame) { watch_chunk(context, frame); }

TEST(profibus_monitor_never_blames_the_slave_model_for_a_wild_master) {
    size_t start_ups = 0;
    for (uint64_t round = 0; round < 20; round++) {
        uint64_t seed = round;
        uint8_t count = 0x5D;
        rig *r = mirror_start(NULL, "");
        watch *w = watch_start("profibus", NULL);
        bp_sink_init(&w->sink, 0, refuse_blame, &start_ups);
        w->sink.counts_frames = true;
        r->outlet = (bp_outlet){pass_to_monitor, NULL, w};
        for (size_t step = 0; step < 2000; step++) {
            char buffer[1024];
            bp_text burst = bp_text_in(buffer, sizeof buffer);
            do
                add_request(&burst, &seed, &count);
            while (random_below(&seed, 16) == 0 && burst.size < 800);
            rig_wait(r, random_below(&seed, 10) == 0 ? 60 : random_below(&seed, 4));
            watch_hex(w, r->now / BP_MILLISECOND, BP_CONTROLLER, buffer);
            rig_feed(r, buffer);
        }
        watch_free(w);
        rig_free(r);
    }
    assert_true(start_ups > 100);
}
