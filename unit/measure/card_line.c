#include "unit/measure/card_line.h"

#include "rx/channels.h"
#include "unit/cli/cli.h"

enum { BLOCK_FRAMES = 400 };
#define QUEUED_SECONDS 0.4 /* This thread also decodes, so the output has more queued than is usual. */
#define LINGER_SECONDS 2.0 /* for the last of the sound to come round */

typedef struct {
    const options *o;
    port *out, *in;
    float gain;
    double played_s, total_s;
    /* What is heard goes to one of these two: */
    rx_channels *receiver;
    card_recording *heard;
    const outcome *got;
    bool failed;
    still_error *error;
} exchange;

/* The input is read for as long as the output has enough queued. So a card whose clock is fast never falls
 * behind. */
static bool take_input(exchange *e)
{
    const float nothing = 0;
    while (e->out->queued_s > QUEUED_SECONDS && !interrupted()) {
        float frames[BLOCK_FRAMES * PORT_MOST_CHANNELS];
        const long count = port_read(e->in, frames, BLOCK_FRAMES, e->error);
        if (count < 0 || !port_write(e->out, &nothing, 0, e->error))
            return false;
        if (e->receiver)
            rx_channels_write(e->receiver, frames, (size_t)count);
        else
            buffer_add(&e->heard->frames, frames, (size_t)count * (size_t)e->in->channels * sizeof *frames);
    }
    return true;
}

static bool play_and_record(void *user, const float *samples, size_t count)
{
    exchange *e = user;
    for (size_t at = 0; at < count && !e->failed; at += BLOCK_FRAMES) {
        float block[BLOCK_FRAMES];
        const size_t part = min_size(count - at, BLOCK_FRAMES);
        for (size_t i = 0; i < part; i++)
            block[i] = e->gain * samples[at + i];
        e->played_s += (double)part / e->out->line_rate_hz;
        e->failed = !port_write(e->out, block, part, e->error) || !take_input(e);
    }
    show_progress(e->o, "playing and recording", e->played_s / e->total_s);
    return !e->failed && !interrupted() && !(e->got && e->got->report.verified);
}

static bool open_cards(exchange *e, int rate_hz)
{
    const options *o = e->o;
    port_request request = {.kind = PORT_CARD,
                            .name = o->device,
                            .sending = true,
                            .rate_hz = o->rate_hz,
                            .line_rate_hz = rate_hz,
                            .stop = interruption};
    e->out = port_open(&request, e->error);
    request.name = o->input_device ? o->input_device : o->device;
    request.sending = false;
    e->in = e->out ? port_open(&request, e->error) : NULL;
    return e->in != NULL;
}

static void judge_cards(const exchange *e)
{
    if (e->out->glitches || e->in->glitches)
        warn("there were %ld underruns and %ld overruns; the computer may be too busy", e->out->glitches,
             e->in->glitches);
    if (e->in->clipped > e->in->frames / 1000)
        warn("%s: the input clips; turn it down", e->in->name);
    if (e->got && !e->got->picture)
        note(e->o, "%s: the loudest input was %.0f dB", e->in->name, 20 * log10f(fmaxf(e->in->peak, 1e-5F)));
}

/* The signal is turned down by as much as the noise adds, so that the two together do not clip. */
static bool play(exchange *e, const recording *sound, const sim_settings *line)
{
    const double noise_share =
        isnan(line->snr_db) ? 0 : pow(10, -line->snr_db / 10) * sound->rate_hz / 2 / BAND_HZ;
    e->gain = (float)(1 / sqrt(1 + noise_share));
    e->total_s = recording_seconds(sound) + LINGER_SECONDS;
    if (!simulation_play(sound, line, play_and_record, e, e->error))
        return false;
    const float silence[BLOCK_FRAMES] = {0};
    for (const double end_s = e->played_s + LINGER_SECONDS;
         e->played_s < end_s && play_and_record(e, silence, BLOCK_FRAMES);)
        continue;
    if (e->receiver)
        rx_channels_finish(e->receiver);
    show_progress(e->o, NULL, 0);
    judge_cards(e);
    return !e->failed || interrupted();
}

static void close_cards(exchange *e)
{
    port_close(e->in, false, NULL);
    port_close(e->out, false, NULL);
}

bool card_line_run(const options *o, const recording *sound, const sim_settings *line, outcome *got,
                   still_error *error)
{
    exchange e = {.o = o, .got = got, .error = error};
    if (open_cards(&e, sound->rate_hz))
        e.receiver = rx_channels_create(e.in->channels, sound->rate_hz,
                                        (rx_sink){.handler = outcome_take, .user = got}, error);
    const bool played = e.receiver && play(&e, sound, line);
    rx_channels_destroy(e.receiver);
    close_cards(&e);
    return played;
}

bool card_line_record(const options *o, const recording *sound, const sim_settings *line,
                      card_recording *heard, still_error *error)
{
    exchange e = {.o = o, .heard = heard, .error = error};
    const bool played = open_cards(&e, sound->rate_hz) && play(&e, sound, line);
    heard->channels = e.in ? e.in->channels : 0;
    heard->rate_hz = sound->rate_hz;
    close_cards(&e);
    return played && (!heard->frames.failed || out_of_memory(error));
}
