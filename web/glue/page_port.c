#include "web/glue/page_port.h"

#include "rx/listener.h"
#include "station/clipping.h"

enum { RESAMPLER_QUALITY = 5 }; /* of 10: flat to 90 % of the band */
enum { MOST_RATE_HZ = 384000 };
/* The worker also decodes, and on a slow phone one step of that can take most of a second. */
#define AHEAD_SECONDS 1.5

static long read_offered(port *p, void *items, size_t count, still_error *error)
{
    page_port *page = (page_port *)p;
    (void)error;
    spx_uint32_t used = (spx_uint32_t)page->offered_count, made = (spx_uint32_t)count;
    if (page->in) {
        speex_resampler_process_interleaved_float(page->in, page->offered, &used, items, &made);
    } else {
        used = made = (spx_uint32_t)min_size(used, count);
        memcpy(items, page->offered, made * (size_t)p->channels * sizeof(float));
    }
    page->offered += used * (size_t)p->channels;
    page->offered_count -= used;
    return (long)made;
}

static bool write_played(port *p, const void *items, size_t count, still_error *error)
{
    page_port *page = (page_port *)p;
    const float *samples = items;
    if (!page->out)
        buffer_add(&page->played, samples, count * sizeof *samples);
    while (page->out && count) {
        float block[2048];
        spx_uint32_t used = (spx_uint32_t)count, made = COUNT(block);
        speex_resampler_process_float(page->out, 0, samples, &used, block, &made);
        buffer_add(&page->played, block, made * sizeof *block);
        samples += used;
        count -= used;
    }
    return !page->played.failed || out_of_memory(error);
}

static void discard(port *p)
{
    ((page_port *)p)->discarded = true;
}

static void clear(page_port *p)
{
    if (p->in)
        speex_resampler_destroy(p->in);
    if (p->out)
        speex_resampler_destroy(p->out);
    buffer_free(&p->played);
    *p = (page_port){0};
}

bool page_port_open(page_port *p, int channels, int rate_hz, still_error *error)
{
    if (rate_hz < NARROWBAND_HZ || rate_hz > MOST_RATE_HZ)
        return FAIL(error, "the sound runs at %d Hz, which cannot be used", rate_hz);
    if (channels < 1 || channels > PORT_MOST_CHANNELS)
        return FAIL(error, "the sound has %d channels; the limit is %d", channels, PORT_MOST_CHANNELS);
    clear(p);
    /* It is not fed silence, which would hold up an ACK. */
    p->port = (port){
        .read = read_offered,
        .write = write_played,
        .discard = discard,
        .channels = channels,
        .rate_hz = rate_hz,
        .line_rate_hz = rx_rate_for(rate_hz),
        .live = true,
        .ahead_s = AHEAD_SECONDS,
    };
    if (rate_hz == p->port.line_rate_hz)
        return true;
    const spx_uint32_t own_hz = (spx_uint32_t)rate_hz, line_hz = (spx_uint32_t)p->port.line_rate_hz;
    p->in = speex_resampler_init((spx_uint32_t)channels, own_hz, line_hz, RESAMPLER_QUALITY, NULL);
    p->out = speex_resampler_init(1, line_hz, own_hz, RESAMPLER_QUALITY, NULL);
    return (p->in && p->out) || out_of_memory(error);
}

void page_port_offer(page_port *p, const float *frames, size_t count)
{
    p->offered = frames;
    p->offered_count = count;
    for (size_t i = 0; i < count * (size_t)p->port.channels; i++)
        p->port.peak = fmaxf(p->port.peak, fabsf(frames[i]));
    p->port.clipped += clipped_samples(frames, count, p->port.channels);
}
