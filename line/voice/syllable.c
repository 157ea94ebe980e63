#include "line/voice/syllable.h"

#include "codec/random.h"

enum { FORMANTS = 3, VOWELS = 8 };
/* These were chosen on the real suppressors and codecs. Deeper formants, more tilt and more hum each give
 * more margin at a suppressor, and fewer bits through a codec. With a depth of 0.6, RNNoise turns the sound
 * down by 9 dB and not by 3. */
#define FORMANT_DEPTH 0.85
#define TILT_DB_AN_OCTAVE 5.0
#define TILT_FROM_HZ 500
#define HUM_SHARE 0.58 /* of the power */

const double voice_glides_hz_a_second[VOICE_GLIDES] = {-90, -40, 40, 90};

static const struct {
    uint8_t pitch_hz, glide, from_vowel, to_vowel;
} melody[VOICE_MELODY] = {
    {214, 2, 0, 1}, {198, 1, 3, 6}, {226, 3, 2, 4}, {206, 0, 5, 0}, {192, 2, 7, 1}, {218, 1, 4, 3},
    {202, 3, 6, 2}, {230, 0, 1, 7}, {210, 1, 0, 5}, {194, 3, 2, 6}, {222, 2, 3, 4}, {200, 0, 7, 0},
    {216, 3, 1, 5}, {228, 1, 6, 4}, {196, 0, 2, 3}, {208, 2, 5, 1}, {224, 0, 4, 7}, {190, 1, 0, 2},
    {212, 0, 6, 1}, {204, 2, 3, 7}, {220, 3, 4, 5}, {195, 2, 1, 0}, {227, 2, 7, 6}, {205, 3, 2, 0},
};

/* The formants of eight English vowels, as a man speaks them. */
static const double formants_hz[VOWELS][FORMANTS] = {
    {730, 1090, 2440}, {530, 1840, 2480}, {390, 1990, 2550}, {570, 840, 2410},
    {660, 1720, 2410}, {440, 1020, 2240}, {640, 1190, 2390}, {490, 1350, 1690},
};
static const double formant_heights[FORMANTS] = {8, 8, 5.6};
static const double formant_widths_hz[FORMANTS] = {130, 160, 220};

voice_note voice_note_at(int note)
{
    return (voice_note){.pitch_hz = melody[note].pitch_hz,
                        .glide_hz_a_second = voice_glides_hz_a_second[melody[note].glide]};
}

int voice_glide_at(int note)
{
    return melody[note].glide;
}

double voice_note_seconds(voice_note n)
{
    return (VOICE_TICKS + 1) * VOICE_TICK_CYCLES / n.pitch_hz;
}

static double first_pitch_hz(voice_note n)
{
    return n.pitch_hz - n.glide_hz_a_second * voice_note_seconds(n) / 2;
}

double voice_cycles_at(voice_note n, double seconds)
{
    return seconds * (first_pitch_hz(n) + n.glide_hz_a_second * seconds / 2);
}

/* `along` goes from 0 to 1 through the syllable, as one vowel becomes the other. */
static double envelope_at(int note, double along, double hz)
{
    double peaks = 1;
    for (int i = 0; i < FORMANTS; i++) {
        const double centre_hz = (1 - along) * formants_hz[melody[note].from_vowel][i] +
                                 along * formants_hz[melody[note].to_vowel][i];
        const double away = (hz - centre_hz) / formant_widths_hz[i];
        peaks *= 1 + formant_heights[i] / (1 + away * away);
    }
    const double tilt_db = TILT_DB_AN_OCTAVE * log2(fmax(hz / TILT_FROM_HZ, 1));
    return pow(peaks, FORMANT_DEPTH) * db_to_amplitude(-tilt_db);
}

/* A tone of size s has the power s^2 / 2. Random cells under overlapping pulses have 3/4 of that. */
static void shape_tick(int note, int tick, voice_syllable *s)
{
    const double cycles = (tick + 1) * VOICE_TICK_CYCLES;
    const double from_hz = first_pitch_hz(s->note);
    const double pitch_hz = sqrt(from_hz * from_hz + 2 * s->note.glide_hz_a_second * cycles);
    float *hz = s->hz + tick * VOICE_HARMONICS;
    float *size = s->size + tick * VOICE_HARMONICS;
    s->seconds[tick] = (float)(2 * cycles / (from_hz + pitch_hz));
    double power = 0;
    for (int i = 0; i < VOICE_HARMONICS; i++) {
        hz[i] = (float)((i + 1) * pitch_hz);
        size[i] = voice_is_hum(i) ? 0 : (float)envelope_at(note, tick / (VOICE_TICKS - 1.0), hz[i]);
        power += 0.75 * size[i] * size[i] / 2;
    }
    const float data_scale = (float)sqrt((1 - HUM_SHARE) / power);
    const float hum_size = (float)sqrt(2 * HUM_SHARE / VOICE_HUM_HARMONICS);
    for (int i = 0; i < VOICE_HARMONICS; i++)
        size[i] = voice_is_hum(i) ? hum_size : data_scale * size[i];
}

/* The core's special cells are taken in turn from a lattice, which spreads any run of them evenly. */
static int core_cell(int note, int number)
{
    enum { WIDTH = VOICE_CORE_HARMONICS - VOICE_HUM_HARMONICS, CORE = WIDTH * VOICE_TICKS, STEP = 173 };
    const int place = (number + 7 * note) * STEP % CORE;
    return place / WIDTH * VOICE_HARMONICS + VOICE_HUM_HARMONICS + place % WIDTH;
}

static void lay_out(int note, voice_syllable *s)
{
    rng signs = {.state = (uint64_t)note + 1};
    bool taken[VOICE_CELLS] = {false};
    int number = 0;
    for (int n = 0; n < VOICE_SYNC_CELLS; n++)
        s->pilots[core_cell(note, number++)] = qpsk_of((unsigned)rng_below(&signs, 4));
    for (int n = 0; n < VOICE_HEADER_CELLS; n++)
        s->header[n] = (uint16_t)core_cell(note, number++);
    for (int n = 0; n < VOICE_INDEX_CELLS; n++)
        s->index[n] = (uint16_t)core_cell(note, number++);
    for (int n = 0; n < VOICE_PREVIEW_CELLS; n++)
        s->preview[n] = (uint16_t)core_cell(note, number++);
    for (int n = 0; n < number; n++)
        taken[core_cell(note, n)] = true;
    for (int i = VOICE_CORE_HARMONICS; i < VOICE_HARMONICS; i++)
        for (int n = 0; n < VOICE_UPPER_PILOTS; n++) {
            const int tick = (n * VOICE_TICKS / VOICE_UPPER_PILOTS + 3 * i + note) % VOICE_TICKS;
            s->pilots[tick * VOICE_HARMONICS + i] = qpsk_of((unsigned)rng_below(&signs, 4));
            taken[tick * VOICE_HARMONICS + i] = true;
        }
    int count = 0;
    for (int i = VOICE_HUM_HARMONICS; i < VOICE_HARMONICS; i++)
        for (int cell = i; cell < VOICE_CELLS; cell += VOICE_HARMONICS)
            if (!taken[cell])
                s->data[count++] = (uint16_t)cell;
}

void voice_syllable_at(int note, voice_syllable *s)
{
    *s = (voice_syllable){.note = voice_note_at(note)};
    for (int tick = 0; tick < VOICE_TICKS; tick++)
        shape_tick(note, tick, s);
    lay_out(note, s);
}

/* The bits go round the code's steps once for each of its four outputs, so any few notes in a row hold an
 * evenly punctured code. */
int voice_header_bit(int note, int n, int axis)
{
    enum { STEPS = CONVOLUTIONAL_STEPS(VOICE_HEADER_BYTES) };
    enum { STRIDE = 55 }; /* near the golden section of the steps, and prime to them */
    const int place = (2 * (note * VOICE_HEADER_CELLS + n) + axis) % VOICE_HEADER_BITS;
    return CONVOLUTIONAL_OUTPUTS * (place * STRIDE % STEPS) + place / STEPS;
}

uint32_t voice_index_bits(uint32_t index)
{
    rng r = {.state = index};
    return (uint32_t)(rng_next(&r) >> (64 - 2 * VOICE_INDEX_CELLS));
}

void voice_set_known_cells(const voice_syllable *s, uint32_t index, const uint8_t header[VOICE_HEADER_BITS],
                           cplx cells[VOICE_CELLS])
{
    const int note = (int)(index % VOICE_MELODY);
    const uint32_t index_bits = voice_index_bits(index);
    for (int n = 0; n < VOICE_INDEX_CELLS; n++)
        cells[s->index[n]] = qpsk_of(index_bits >> 2 * n);
    for (int n = 0; n < VOICE_HEADER_CELLS; n++) {
        const unsigned first = header[voice_header_bit(note, n, 0)];
        const unsigned second = header[voice_header_bit(note, n, 1)];
        cells[s->header[n]] = qpsk_of(first | second << 1);
    }
}

void voice_scrambler(uint32_t index, uint8_t bits[VOICE_CELLS])
{
    rng r = {.state = (uint64_t)(index + 1) << 32};
    for (int cell = 0; cell < VOICE_CELLS; cell++)
        bits[cell] = (uint8_t)rng_below(&r, 16);
}
