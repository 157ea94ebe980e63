/* A simulated line: sound in, damaged sound out, the same for the same seed and for blocks of any size.
 *
 * In order: channel filter, tilt, echo, room, fading, frequency shift, dropouts, clock offset, hum, clicks,
 * white noise, gain, clipping, G.711, packet loss, jitter buffer. Levels are against the signal as it is
 * after the frequency shift, and SNR is its mean power over the noise power within 300 to 3400 Hz. */
#ifndef LINE_SIM_H
#define LINE_SIM_H

#include "line/dsp.h"

enum { SIM_MOST_SPANS = 16 };

typedef struct {
    int count;
    struct {
        double start_s, seconds;
    } at[SIM_MOST_SPANS];
} sim_spans;

typedef enum { G711_NONE, G711_ULAW, G711_ALAW } g711_law;

/* NaN, as in sim_clean(), turns a figure off. */
typedef struct {
    double snr_db;
    bool band;      /* 300 to 3400 Hz, third-order Butterworth on each side */
    double tilt_db; /* by which 3400 Hz is weaker than 300 Hz */
    double echo_ms, echo_db;
    double room_s;  /* RT60 of a diffuse tail with as much energy as the direct sound */
    double fade_hz; /* Doppler spread of two equal Rayleigh paths 1 ms apart, as in ITU-R F.1487 */
    double shift_hz;
    double clock_ppm;    /* by which the receiver's clock is fast */
    double hum_db;       /* 50 Hz and its third harmonic */
    double clicks_per_s; /* 2 ms long, 12 dB over the signal */
    double gain_db;
    double clip_db; /* over the signal's RMS */
    g711_law law;
    double loss_percent;   /* of packets */
    double jitter_s;       /* between a jitter buffer's slips, on average; 0 for none */
    sim_spans mutes, cuts; /* the signal is gone and the noise stays; nothing arrives at all */
    uint64_t seed;
    int rate_hz; /* of the sound: NARROWBAND_HZ, as in sim_clean(), or WIDEBAND_HZ */
} sim_settings;

typedef struct sim sim;

sim_settings sim_clean(void);
/* The name of preset `index`, with its settings; NULL after the last. */
const char *sim_preset(int index, sim_settings *settings);

sim *sim_create(const sim_settings *settings, still_error *error);
/* Until this is called the line only filters and bends the sound, as needed to measure `signal_rms`. */
void sim_set_levels(sim *s, double signal_rms, double snr_db);
/* `out` has room for sim_room(count). Returns how many samples came out. */
size_t sim_run(sim *s, const float *in, size_t count, float *out);
static inline size_t sim_room(size_t count)
{
    return count + count / 64 + 2;
}
/* How many samples of silence bring out the last of the sound. */
size_t sim_tail(const sim *s);
void sim_destroy(sim *s);

/* The RMS of a sound while it is sounding: its pauses, 30 dB under its loudest, do not count. Starts zeroed,
 * but for the rate. */
typedef struct {
    double energy[160], partial; /* by the power of 10 ms, in dB below +20 */
    long blocks[160];
    int filled, rate_hz;
} sounding_meter;

void sounding_add(sounding_meter *m, const float *samples, size_t count);
double sounding_rms(const sounding_meter *m);

#endif
