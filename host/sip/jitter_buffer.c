#include "host/sip/jitter_buffer.h"

#include <string.h>

#include "codec/g711.h"

enum {
    REORDERING = G711_RATE_HZ / 10, /* for which a missing packet is waited for: five of 20 ms */
    STALL = G711_RATE_HZ * 4 / 10,  /* without any packet, after which it is silence */
    LEAP = 2 * G711_RATE_HZ,        /* of timestamps against the clock, past which they have started anew */
    MOST_LATE = 25,                 /* in a row, after which the path has become longer */
};

static int32_t ahead(uint32_t position, uint32_t of)
{
    return (int32_t)(position - of);
}

static void start(jitter_buffer *j, double now)
{
    j->end_at = j->started ? j->end_at : now;
    j->started = true;
}

/* The timestamp that the stream would have now, if it had gone on. */
static uint32_t expected(const jitter_buffer *j, double now)
{
    return j->end + (uint32_t)(uint64_t)clamp((now - j->end_at) * G711_RATE_HZ, 0, 1e15);
}

void jitter_buffer_put(jitter_buffer *j, uint32_t source, uint32_t timestamp, const rtp_code *samples,
                       size_t count, double now)
{
    start(j, now);
    const int32_t lead = ahead(timestamp + j->shift, expected(j, now));
    if (!j->has_source || source != j->source || lead > LEAP || lead < -LEAP || j->late > MOST_LATE) {
        j->shift = expected(j, now) - timestamp;
        j->source = source;
        j->has_source = true;
    }
    const uint32_t from = timestamp + j->shift, to = from + (uint32_t)count;
    j->late = ahead(to, j->read) <= 0 ? j->late + 1 : 0;
    if (j->late || ahead(to, j->read) > JITTER_SAMPLES)
        return;
    for (uint32_t i = 0; i < count; i++)
        if (ahead(from + i, j->read) >= 0)
            j->samples[(from + i) % JITTER_SAMPLES] = samples[i];
    if (ahead(to, j->end) > 0) {
        j->end = to;
        j->end_at = now;
    }
}

size_t jitter_buffer_get(jitter_buffer *j, rtp_code *samples, size_t count, double now, bool all)
{
    start(j, now);
    const int32_t by_packets = ahead(j->end - (all ? 0 : REORDERING), j->read),
                  by_clock = all ? 0 : ahead(expected(j, now) - STALL, j->read);
    count = min_size(count, (size_t)max_int(max_int(by_packets, by_clock), 0));
    for (size_t i = 0; i < count; i++, j->read++) {
        samples[i] = j->samples[j->read % JITTER_SAMPLES];
        j->samples[j->read % JITTER_SAMPLES] = (rtp_code){0};
    }
    return count;
}
