#include "line/sstv/scan.h"

#include "line/sstv/mutes.h"

/* The filter's cutoff at 0 dB, and the dB in which it doubles; the furthest that a picture swings, and the
 * SNR from which its overshoot is let through. They are set by the PSNR of photographs from 0 to 50 dB. */
#define LEAST_CUTOFF_HZ 500.0
#define DOUBLING_DB 14.0
#define MOST_SWING_HZ 470.0
#define OVERSHOOT_DB 14.0
#define NOISE_WIDTH_HZ 3800.0 /* of the buffer */
enum { TAPS = 32, MOST = IQ_MOST_LINE + 2 * SCAN_MARGIN };

/* Judges the signal from the steadiness of the envelope, which a tilted line spoils, and from the purity of
 * the sync pulse, which is short. Either can only read too low for long, so the better is taken. */
void scan_judge(const iq_buffer *t, const sstv_mode *m, line_mark *mark)
{
    enum { GAP = 4 * IQ_MS };
    cplx z[IQ_MOST_LINE];
    bool muted[IQ_MOST_LINE];
    const int length = (int)mark->length, inside = sync_length(m) - 5;
    const int64_t from = llround(mark->time - sync_place(m));
    iq_copy(t, from, length, SSTV_MIDDLE_HZ, z);
    mutes_find(z, length, muted);
    int count = 0;
    for (int i = 0; i < length; i++) {
        z[count] = z[i];
        count += !muted[i];
    }
    mark->power = 0;
    mark->least_power = INFINITY;
    for (int at = 0; at + 2 * GAP <= count; at += GAP) {
        float power = 0;
        for (int i = at; i < at + GAP; i++)
            power += power_of(z[i]) / GAP;
        mark->power += power * GAP / (float)count;
        mark->least_power = at ? fminf(mark->least_power, power) : INFINITY;
    }
    const double steady = steadiness_of(z, count);
    float share;
    iq_tone(t, llround(mark->time) + 3, 1, inside, SSTV_SYNC_HZ + mark->offset_hz, &share);
    const double part = clamp(fmax(steady, 1 - 1.5 * (1 - share)), 0.1, 0.99999);
    mark->steady_db = (float)power_to_db(steady / (1.00001 - fmin(steady, 1)));
    mark->snr_db = (float)power_to_db(part / (1 - part) * NOISE_WIDTH_HZ / BAND_HZ);
}

void scan_line(const iq_buffer *t, const sstv_mode *m, const line_mark *mark, float snr_db, scan *out)
{
    const double start = mark->time - sync_place(m) * mark->length / line_length(m);
    const int64_t from = (int64_t)floor(start) - SCAN_MARGIN - TAPS / 2;
    const int count = min_int((int)mark->length + 2 * SCAN_MARGIN, MOST);
    const double cutoff_hz =
        clamp(LEAST_CUTOFF_HZ * pow(2, snr_db / DOUBLING_DB), 1.04 * LEAST_CUTOFF_HZ, IQ_RATE_HZ / 2.0);
    cplx z[MOST + TAPS], last = 0;
    float re[MOST + TAPS], im[MOST + TAPS], kernels[2][TAPS];
    iq_copy(t, from, count + TAPS,
            SSTV_SYNC_HZ + mark->offset_hz +
                (SSTV_MIDDLE_HZ - SSTV_SYNC_HZ) * sstv_speed(m) * line_length(m) / mark->length,
            z);
    mutes_find(z + TAPS / 2, count, out->muted);
    for (int i = 0; i < count + TAPS; i++) {
        re[i] = crealf(z[i]);
        im[i] = cimagf(z[i]);
    }
    for (int i = 0; i < 2 * TAPS; i++) {
        const double time = (TAPS - i) / -2.0 - i % 2;
        kernels[i % 2][i / 2] =
            (float)(sinc(2 * cutoff_hz / IQ_RATE_HZ * time) * kaiser(time / (TAPS / 2.0 + 1), 4));
    }
    /* A noise peak that swings the phase right round is cut down to what a picture could do. */
    const float most_turn =
        (float)(TAU / SSTV_RATE_HZ * (MOST_SWING_HZ + 2 * pow(fmax(snr_db - OVERSHOOT_DB, 0), 2)));
    double phase = 0;
    for (int i = 0; i < 2 * count; i++) {
        const cplx next =
            cplx_of(dot(kernels[i % 2], re + i / 2, TAPS), dot(kernels[i % 2], im + i / 2, TAPS));
        phase += clampf(cargf(next * conjf(last)), -most_turn, most_turn);
        out->phase[i] = (float)phase;
        last = next;
    }
    out->start = 2 * (start - floor(start) + SCAN_MARGIN);
    out->speed = sstv_speed(m);
    out->sync_ms = sync_place(m) / IQ_MS;
    out->drift = mark->drift_hz / sstv_ms_before(m, NULL) * 255 / (SSTV_WHITE_HZ - SSTV_BLACK_HZ);
    out->per_ms = 2 * IQ_MS * mark->length / line_length(m);
}

/* Catmull and Rom's cubic. */
static double phase_at(const scan *s, double ms)
{
    const double at = s->start + ms * s->per_ms, u = at - floor(at);
    const float *p = s->phase + (int)at - 1;
    const double a = p[0] - p[1], b = p[2] - p[1], c = p[3] - p[1];
    return p[1] + u / 2 * (b - a + u * (2 * a + 4 * b - c + u * (c - a - 3 * b)));
}

void scan_levels(const scan *s, double from_ms, double ms, int count, float *levels)
{
    const double scale = 1000 * count / (TAU * ms * s->speed) * 255 / (SSTV_WHITE_HZ - SSTV_BLACK_HZ);
    double before = phase_at(s, from_ms);
    for (int i = 0; i < count; i++) {
        const double after = phase_at(s, from_ms + ms * (i + 1) / count);
        levels[i] = (float)(127.5 + (after - before) * scale -
                            s->drift * (from_ms + ms * (i + 0.5) / count - s->sync_ms));
        if (s->muted[(int)(s->start + (from_ms + ms * (i + 0.5) / count) * s->per_ms) / 2])
            levels[i] = NAN;
        before = after;
    }
}
