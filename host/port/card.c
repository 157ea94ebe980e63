/* The port for sound cards. PortAudio's callback only moves samples to or from a ring that needs no lock. */
#include <math.h>
#include <portaudio.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

#include "host/port/cards.h"
#include "host/port/port.h"
#include "host/port/pulse_watch.h"

enum { RING = 1 << 19 };     /* samples: over five seconds of stereo at 48 kHz */
#define LATENCY_SECONDS 0.1  /* nobody converses through this, and a busy machine needs the slack */
#define QUEUE_SECONDS 0.5    /* that a writer may be ahead */
#define START_SECONDS 0.25   /* that are queued before the card plays them */
#define AHEAD_SECONDS 0.3    /* more than it needs to start, and less than would make a writer wait */
#define VANISHED_SECONDS 3.0 /* without a callback */
#define POLL_SECONDS 0.02

typedef struct {
    port port;
    card_stream held;
    pulse_watch *watch;
    bool sending;
    size_t card_channels;
    stopper stop;
    size_t seen_calls;
    double seen_at;
    atomic_size_t head, tail, calls; /* samples ever taken and put */
    atomic_long glitches;
    atomic_bool closed; /* A stream that had to be abandoned stays silent. */
    bool playing;       /* The callback's alone: if the writer set it too, either could undo the other. */
    float ring[RING];
} card;

static void record(card *c, const float *samples, size_t frames)
{
    const size_t tail = c->tail, count = frames * c->card_channels;
    if (tail - c->head + count > RING) {
        c->glitches++;
        return;
    }
    for (size_t i = 0; i < count; i++)
        c->ring[(tail + i) % RING] = samples[i];
    c->tail = tail + count;
}

static void play(card *c, float *samples, size_t frames)
{
    const size_t head = c->head, queued = c->tail - head;
    c->playing = !c->closed && (c->playing || (double)queued > START_SECONDS * c->port.rate_hz);
    const size_t count = c->playing ? min_size(frames, queued) : 0;
    for (size_t i = 0; i < frames * c->card_channels; i++) {
        const size_t frame = i / c->card_channels;
        samples[i] = frame < count ? c->ring[(head + frame) % RING] : 0;
    }
    c->head = head + count;
    if (c->playing && count < frames) {
        c->glitches++;
        c->playing = false;
    }
}

static int on_block(const void *in, void *out, unsigned long frames, const PaStreamCallbackTimeInfo *time,
                    PaStreamCallbackFlags flags, void *user)
{
    card *c = user;
    (void)time;
    c->calls++;
    c->glitches += (flags & paInputOverflow) || (flags & paOutputUnderflow && c->playing);
    if (c->sending)
        play(c, out, frames);
    else if (in)
        record(c, in, frames);
    return paContinue;
}

static bool still_there(card *c, still_error *error)
{
    const double now = monotonic_seconds();
    c->port.glitches = c->glitches;
    if (c->calls != c->seen_calls) {
        c->seen_calls = c->calls;
        c->seen_at = now;
    }
    return (Pa_IsStreamActive(c->held.stream) == 1 && now - c->seen_at < VANISHED_SECONDS &&
            !pulse_watch_has_lost(c->watch)) ||
           FAIL(error, "%s: the sound card has stopped or was unplugged", c->port.name);
}

static long read_card(port *p, void *items, size_t count, still_error *error)
{
    card *c = (card *)p;
    if (c->tail == c->head)
        sleep_seconds(POLL_SECONDS);
    const size_t head = c->head, frames = min_size(count, (c->tail - head) / c->card_channels);
    for (size_t i = 0; i < frames * c->card_channels; i++)
        ((float *)items)[i] = c->ring[(head + i) % RING];
    c->head = head + frames * c->card_channels;
    return still_there(c, error) || (frames && !pulse_watch_has_lost(c->watch)) ? (long)frames : PORT_FAILED;
}

static bool wait_for_queue(card *c, size_t most, still_error *error)
{
    while (still_there(c, error)) {
        if (c->tail - c->head <= most)
            return true;
        if (stop_asked(&c->stop))
            return FAIL(error, "%s: stopped", c->port.name);
        sleep_seconds(POLL_SECONDS);
    }
    return false;
}

static bool write_card(port *p, const void *items, size_t count, still_error *error)
{
    card *c = (card *)p;
    const size_t most = (size_t)(QUEUE_SECONDS * p->rate_hz);
    size_t done = 0;
    do {
        if (!wait_for_queue(c, most, error))
            return false;
        const size_t tail = c->tail, part = min_size(count - done, RING - most);
        for (size_t i = 0; i < part; i++)
            c->ring[(tail + i) % RING] = clampf(((const float *)items)[done + i], -1, 1);
        c->tail = tail + part;
        done += part;
    } while (done < count);
    p->queued_s = (double)(c->tail - c->head) / p->rate_hz;
    return true;
}

/* A card is fed silence until its sound has left it, so there is nothing to finish. */
static bool close_card(port *p, bool finish, still_error *error)
{
    card *c = (card *)p;
    (void)finish;
    (void)error;
    pulse_watch_close(c->watch);
    c->closed = true;
    c->held.owner = c;
    cards_close_stream(&c->held);
    return true;
}

/* Two channels where there are two: a cable may be wired to either. */
static PaError start_stream(card *c, int number, const card_info *info, int asked_hz)
{
    const int rates[] = {asked_hz, 48000, info->rate_hz, 44100, 16000, 8000},
              most = c->sending ? info->outputs : info->inputs;
    const int channels[] = {min_int(most, 2), 1, min_int(most, PORT_MOST_CHANNELS)};
    PaError trouble = paInvalidSampleRate;
    for (int r = asked_hz ? 0 : 1; r < (asked_hz ? 1 : COUNT(rates)); r++)
        for (int n = 0; n < COUNT(channels); n++) {
            const PaStreamParameters wish = {.device = number,
                                             .channelCount = channels[n],
                                             .sampleFormat = paFloat32,
                                             .suggestedLatency = LATENCY_SECONDS,
                                             .hostApiSpecificStreamInfo = NULL};
            c->port.rate_hz = rates[r];
            c->card_channels = (size_t)channels[n];
            c->port.channels = c->sending ? 1 : channels[n];
            trouble = Pa_OpenStream(&c->held.stream, c->sending ? NULL : &wish, c->sending ? &wish : NULL,
                                    rates[r], paFramesPerBufferUnspecified, paDitherOff, on_block, c);
            if (trouble == paNoError)
                return Pa_StartStream(c->held.stream);
            c->held.stream = NULL;
        }
    return trouble;
}

port *port_open_card(const port_request *request, still_error *error)
{
    card *c = allocate(1, sizeof *c, error);
    if (!c || !cards_begin(error)) {
        free(c);
        return NULL;
    }
    c->port = (port){
        .read = request->sending ? NULL : read_card,
        .write = request->sending ? write_card : NULL,
        .close = close_card,
        .live = true,
        .needs_feeding = true,
        .ahead_s = AHEAD_SECONDS,
    };
    c->sending = request->sending;
    c->stop = request->stop;
    card_info info;
    const int number = cards_find(request->name, request->sending, error);
    if (cards_describe(number, &info)) {
        snprintf(c->port.name, sizeof c->port.name, "%s", info.name);
        const int saved = stderr_mute();
        const PaError trouble = start_stream(c, number, &info, request->rate_hz);
        c->watch = trouble == paNoError ? pulse_watch_open(c->sending, &c->port.notice) : NULL;
        stderr_restore(saved);
        c->seen_at = monotonic_seconds();
        if (trouble == paNoError) {
            const PaStreamInfo *stream = Pa_GetStreamInfo(c->held.stream);
            c->port.delay_s = fmax(stream ? stream->outputLatency : 0, LATENCY_SECONDS) + LATENCY_SECONDS;
            return &c->port;
        }
        error_set(error, "%s: cannot open the sound card: %s", info.name, Pa_GetErrorText(trouble));
    }
    close_card(&c->port, false, NULL);
    return NULL;
}
