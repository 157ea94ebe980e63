#include "unit/measure/line_rating.h"

#include <stdio.h>
#include <stdlib.h>

#include "line/fft.h"
#include "station/json.h"
#include "unit/cli/cli.h"

enum { SIZE = 2048, BINS_A_STEP = SIZE * RATING_STEP_HZ / WIDEBAND_HZ, COMB_SECONDS = 4, WINDOWS = 16 };
enum {
    TONE_REACH = 8
}; /* bins on each side, for a radio that is 50 Hz off tune; the rest of a step is noise */
#define BAND_FROM_HZ 300
#define BAND_TO_HZ 3400
#define LEAST_SNR_DB (-10.0)     /* Noise alone measures less. */
#define ENDLESS_TRIAL_SECONDS 40 /* for which a mode of bursts is tried */
enum { SPOKEN_TRIAL_SIDE = 16 };

/* Schroeder's phases keep its peaks low. */
static bool make_comb(recording *comb, still_error *error)
{
    *comb = (recording){.count = (size_t)COMB_SECONDS * WIDEBAND_HZ, .rate_hz = WIDEBAND_HZ};
    comb->samples = allocate(comb->count, sizeof *comb->samples, error);
    const double size = db_to_amplitude(TX_DEFAULT_LEVEL_DB) * sqrt(2.0 / RATING_TONES);
    for (size_t i = 0; comb->samples && i < comb->count; i++)
        for (int tone = 1; tone <= RATING_TONES; tone++) {
            const double cycles =
                (double)i * tone * RATING_STEP_HZ / WIDEBAND_HZ + tone * tone / (2.0 * RATING_TONES);
            comb->samples[i] += (float)(size * cos(TAU * cycles));
        }
    return comb->samples != NULL;
}

/* The power in each bin, from the stretch of that channel that lies in the middle of the comb whatever the
 * cards' delay. */
static void take_spectrum(const card_recording *heard, int channel, fft *transform, double power[SIZE / 2])
{
    const size_t channels = (size_t)heard->channels, frames = heard->frames.size / sizeof(float) / channels;
    const size_t first = (size_t)(2.25 * WIDEBAND_HZ);
    const float *samples = (const float *)heard->frames.bytes + channel;
    memset(power, 0, SIZE / 2 * sizeof *power);
    for (size_t at = first; at < first + (size_t)WINDOWS * SIZE && at + SIZE <= frames; at += SIZE) {
        cplx in[SIZE], out[SIZE];
        for (size_t i = 0; i < SIZE; i++)
            in[i] = samples[(at + i) * channels] * (1 - cosf((float)(TAU * (double)i / SIZE)));
        fft_run(transform, in, out);
        for (int bin = 0; bin < SIZE / 2; bin++)
            power[bin] +=
                2 / 1.5 * power_of(out[bin]) / SIZE / SIZE / WINDOWS; /* Hann's window has a power of 1.5. */
    }
}

static void rate_spectrum(const double power[SIZE / 2], line_rating *r)
{
    double signal = 0, noise = 0, strongest = -INFINITY;
    for (int tone = 0; tone < RATING_TONES; tone++) {
        const int middle = (tone + 1) * BINS_A_STEP, hz = (tone + 1) * RATING_STEP_HZ;
        double near = 0, far = 0;
        for (int away = -BINS_A_STEP / 2; away < BINS_A_STEP / 2; away++)
            *(abs(away) <= TONE_REACH ? &near : &far) += power[middle + away];
        const double a_bin = far / (BINS_A_STEP - 2 * TONE_REACH - 1);
        const double own = fmax(near - a_bin * (2 * TONE_REACH + 1), 1e-15);
        signal += hz > BAND_FROM_HZ && hz < BAND_TO_HZ ? own : 0;
        noise += hz > BAND_FROM_HZ && hz < BAND_TO_HZ ? a_bin * BINS_A_STEP : 0;
        r->response_db[tone] = 10 * log10(own);
        strongest = fmax(strongest, r->response_db[tone]);
    }
    for (int tone = 0; tone < RATING_TONES; tone++)
        r->response_db[tone] -= strongest;
    /* A modem has all its power in that band, and the comb only a part. */
    const int band_tones = BAND_TO_HZ / RATING_STEP_HZ - BAND_FROM_HZ / RATING_STEP_HZ;
    const double as_modem = signal * RATING_TONES / band_tones;
    r->level_db = 10 * log10(as_modem);
    r->snr_db = noise > 0 ? 10 * log10(as_modem / noise) : -INFINITY;
}

static bool sound_out(line_rating *r, const options *o, still_error *error)
{
    recording comb;
    card_recording heard = {0};
    fft *transform = make_comb(&comb, error) ? fft_create(SIZE, false, error) : NULL;
    const bool recorded = transform && card_line_record(o, &comb, &o->line, &heard, error);
    *r = (line_rating){.snr_db = -INFINITY};
    for (int channel = 0; recorded && channel < heard.channels; channel++) {
        double power[SIZE / 2];
        line_rating own = {0};
        take_spectrum(&heard, channel, transform, power);
        rate_spectrum(power, &own);
        if (own.snr_db > r->snr_db)
            *r = own;
    }
    fft_destroy(transform);
    free(comb.samples);
    buffer_free(&heard.frames);
    return recorded && (r->snr_db > LEAST_SNR_DB || interrupted() ||
                        FAIL(error,
                             "%s: the sound does not come back on it; see to the cable and the levels, and "
                             "that nothing removes noise",
                             o->input_device ? o->input_device : o->device));
}

static bool try_mode(line_rating *r, const options *o, const still_picture *picture, const char *mode,
                     still_error *error)
{
    recording sound;
    outcome got = {0};
    note(o, "trying %s", mode);
    bool tried = recording_make(&sound, picture, &(still_tx_options){.mode = mode}, error);
    sound.count = tx_mode_adapts(mode)
                      ? min_size(sound.count, (size_t)ENDLESS_TRIAL_SECONDS * (size_t)sound.rate_hz)
                      : sound.count;
    tried = tried && card_line_run(o, &sound, &o->line, &got, error);
    if (got.report.verified) {
        r->mode = mode;
        r->mode_s = got.report.seconds;
    }
    still_picture_destroy(got.picture);
    free(sound.samples);
    return tried;
}

/* The whole picture would take minutes. */
static bool try_speaking(line_rating *r, const options *o, const still_picture *picture, still_error *error)
{
    const still_shape shape = {
        .width = SPOKEN_TRIAL_SIDE, .height = SPOKEN_TRIAL_SIDE, .channels = 1, .bits = 6};
    still_picture *small = picture_scale(picture, 0, shape, 0, error);
    const bool tried = small && try_mode(r, o, small, VOCODER_MODE, error);
    still_picture_destroy(small);
    return tried;
}

bool line_rating_make(line_rating *r, const options *o, const still_picture *picture, still_error *error)
{
    /* The slower fast modes are left out, as `any` is quicker wherever they would be needed. */
    static const char *const modes[] = {"cable", "phone", "noisy", ANY_MODE, VOICE_MODE};
    bool fine = sound_out(r, o, error);
    for (int i = 0; fine && !r->mode && !interrupted() && i < COUNT(modes); i++)
        fine = try_mode(r, o, picture, modes[i], error);
    return fine && (r->mode || interrupted() || try_speaking(r, o, picture, error));
}

void line_rating_print(const line_rating *r)
{
    static const int shown_hz[] = {250, 500, 1000, 1500, 2000, 2500, 3000, 3500, 5000, 7000};
    printf("level     %.0f dB, of a sound that leaves at %.0f dB\nSNR       %.0f dB\nresponse ", r->level_db,
           TX_DEFAULT_LEVEL_DB, r->snr_db);
    for (int i = 0; i < COUNT(shown_hz); i++)
        printf(" %5d", shown_hz[i]);
    printf(" Hz\n         ");
    for (int i = 0; i < COUNT(shown_hz); i++)
        printf(" %5ld", lround(fmax(r->response_db[shown_hz[i] / RATING_STEP_HZ - 1], -99)));
    if (r->mode && strcmp(r->mode, VOCODER_MODE) == 0)
        printf(" dB\nuse       --mode vocoder; it brought a small picture (in %.1f s), and no other mode "
               "brought any\n\n",
               r->mode_s);
    else if (r->mode)
        printf(" dB\nuse       --mode %s, the quickest that brought the picture exact (in %.1f s)\n\n",
               r->mode, r->mode_s);
    else
        printf(" dB\nuse       --mode any, and wait; no mode brought the picture within %d s\n\n",
               ENDLESS_TRIAL_SECONDS);
}

void line_rating_json(const line_rating *r, buffer *json)
{
    json_rounded(json, "line_level_db", r->level_db, 1);
    json_rounded(json, "line_snr_db", r->snr_db, 1);
    json_open(json, "response_db", '[');
    for (int tone = 0; tone < RATING_TONES; tone++)
        json_rounded(json, NULL, r->response_db[tone], 1);
    json_close(json, ']');
    json_text(json, "best_mode", r->mode);
}
