#include <errno.h>
#include <stdio.h>

#include "unit/cli/choices.h"
#include "unit/cli/cli.h"

enum { BLOCK = 400 };

/* SNR is against the power of the whole signal, so the sound goes by twice: from the port, then from a spool.
 */
typedef struct {
    port *in;
    FILE *spool;
    bool replaying;
    float frames[BLOCK * PORT_MOST_CHANNELS];
} supply;

static long next_block(supply *s, still_error *error)
{
    if (interrupted())
        return PORT_ENDED;
    long got = s->replaying
                   ? (long)fread(s->frames, sizeof(float), BLOCK * (size_t)s->in->channels, s->spool) /
                         s->in->channels
                   : port_read(s->in, s->frames, BLOCK, error);
    if (!s->replaying && s->spool && got > 0)
        fwrite(s->frames, sizeof(float), (size_t)(got * s->in->channels), s->spool);
    if (s->spool && ferror(s->spool)) {
        error_set(error, "temporary file: %s", strerror(errno));
        return PORT_FAILED;
    }
    return s->replaying && !got ? PORT_ENDED : got;
}

static size_t run_channel(sim *line, const supply *s, int channel, long count, float *out)
{
    float samples[BLOCK];
    for (long i = 0; i < count; i++)
        samples[i] = s->frames[i * s->in->channels + channel];
    return sim_run(line, samples, (size_t)count, out);
}

/* Finds the loudest channel, and its level once it is filtered. */
static bool measure(supply *s, const sim_settings *wanted, int *channel, double *rms, still_error *error)
{
    sim *lines[PORT_MOST_CHANNELS] = {0};
    sounding_meter meters[PORT_MOST_CHANNELS] = {0};
    bool ready = (s->spool = tmpfile()) || FAIL(error, "temporary file: %s", strerror(errno));
    for (int c = 0; ready && c < s->in->channels; c++) {
        meters[c].rate_hz = wanted->rate_hz;
        ready = (lines[c] = sim_create(wanted, error)) != NULL;
    }
    long got = PORT_FAILED;
    while (ready && (got = next_block(s, error)) >= 0)
        for (int c = 0; c < s->in->channels; c++) {
            float out[2 * BLOCK];
            sounding_add(&meters[c], out, run_channel(lines[c], s, c, got, out));
        }
    *rms = 0;
    for (int c = 0; c < s->in->channels; c++) {
        *channel = sounding_rms(&meters[c]) > *rms ? c : *channel;
        *rms = sounding_rms(&meters[*channel]);
        sim_destroy(lines[c]);
    }
    s->replaying = true;
    return got == PORT_ENDED &&
           (fseek(s->spool, 0, SEEK_SET) == 0 || FAIL(error, "temporary file: %s", strerror(errno)));
}

static bool damage(supply *s, sim *line, int channel, port *out, still_error *error)
{
    float damaged[2 * BLOCK];
    long got, clipped = 0;
    for (size_t tail = sim_tail(line); (got = next_block(s, error)) >= 0 || (got == PORT_ENDED && tail);) {
        if (got == PORT_ENDED) {
            got = (long)min_size(tail, BLOCK);
            tail -= (size_t)got;
            memset(s->frames, 0, sizeof s->frames);
        }
        const size_t made = run_channel(line, s, channel, got, damaged);
        for (size_t i = 0; i < made; i++)
            clipped += fabsf(damaged[i]) > 1;
        if (!port_write(out, damaged, made, error))
            return false;
    }
    if (clipped > 100)
        warn("%s: %ld samples went past full scale; give --gain -10", out->name, clipped);
    return got == PORT_ENDED;
}

static exit_status run(const options *o)
{
    still_error error;
    port_request from, to;
    if (!o->output)
        return misused("line needs -o SOUND");
    if (!choose_port(o, o->arguments[0], false, &from, &error) ||
        !choose_port(o, o->output, true, &to, &error))
        return misused("%s", error.text);
    catch_interruptions();
    supply s = {.in = port_open(&from, &error)};
    to.rate_hz = to.rate_hz || !s.in ? to.rate_hz : s.in->rate_hz;
    sim_settings wanted = o->line;
    if (s.in)
        wanted.rate_hz = to.line_rate_hz = s.in->line_rate_hz;
    sim *line = s.in ? sim_create(&wanted, &error) : NULL;
    port *out = line ? port_open(&to, &error) : NULL;
    int channel = 0;
    double rms = db_to_amplitude(o->signal_db);
    bool done =
        out && (!isnan(rms) || measure(&s, &wanted, &channel, &rms, &error)) &&
        (rms > 1e-6 ||
         FAIL(&error, "%s: it is silent, so there is no signal to set the noise against", s.in->name));
    if (done)
        sim_set_levels(line, rms, o->line.snr_db);
    done = done && damage(&s, line, channel, out, &error) && !interrupted();
    done = port_close(out, done, &error) && done;
    if (s.in && *s.in->loss.text)
        warn("%s: %s", s.in->name, s.in->loss.text);
    sim_destroy(line);
    port_close(s.in, false, NULL);
    if (s.spool)
        fclose(s.spool);
    die_if_interrupted();
    return done ? EXIT_DONE : failed(&error);
}

const command line_command = {
    .name = "line",
    .usage = "SOUND -o SOUND [OPTION...]",
    .summary = "Damage a sound as a bad line would.\n"
               "The same seed gives the same damage. Of several channels, the loudest is taken.",
    .options = "output/sound snr | LINE signal-level rate/line raw quiet",
    .examples =
        "  stillphone line call.wav -o heard.wav --snr 8 --shift 20\n"
        "  stillphone send testcard -o - | stillphone line - -o - --preset phone | stillphone receive -\n",
    .least_arguments = 1,
    .most_arguments = 1,
    .run = run};
