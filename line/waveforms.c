#include "line/waveforms.h"

#include "line/any/demodulator.h"
#include "line/any/modulator.h"
#include "line/spoken/demodulator.h"
#include "line/spoken/modulator.h"
#include "line/voice/demodulator.h"
#include "line/voice/modulator.h"

_Static_assert((int)ANY_MOST_ROWS <= (int)BURST_MOST_ROWS && (int)VOICE_MOST_ROWS <= (int)BURST_MOST_ROWS,
               "a burst's rows must fit");
_Static_assert(WIDE_SAMPLES_A_NARROW *ANY_PERIOD <= BURST_MOST_SAMPLES &&
                   (int)VOICE_PERIOD <= (int)BURST_MOST_SAMPLES &&
                   WIDE_SAMPLES_A_NARROW * SPOKEN_PERIOD <= BURST_MOST_SAMPLES,
               "a burst's samples must fit");

/* The two bands of hiss share these. Under one bit a cell, QPSK is easier to follow than 16-QAM, and bears
 * being clipped harder. */
#define HISS_CELLS                                                                                           \
    .period_s = ANY_PERIOD_SECONDS, .modulator = &any_modulator, .data_cells = ANY_DATA_CELLS,               \
    .preview_values = 2 * ANY_PREVIEW_CELLS, .least_dense_bits = ANY_DATA_CELLS, .finding_bursts = 4,        \
    .last_version = VOICE_VERSION, .verse = 256, .indices = ANY_FIRST_ACK, .first_ack = ANY_FIRST_ACK

/* The bits that a path brings are rounded from measurements. */
const waveform waveforms[BURST_KINDS] = {
    [BURST_HISS] =
        {
            .mode = "any",
            .purpose = "For a radio, a cable or a landline",
            .rate_hz = ANY_RATE_HZ,
            .demodulator = &any_demodulator,
            .upper_band = &waveforms[BURST_UPPER_HISS],
            /* An internet call; AMR at 12.2 kbit/s behind a classic noise suppressor; AMR at 5.9 kbit/s or
             * weak short wave; and under half of that last. */
            .pace.paths = {{4300, 1}, {1750, 2}, {430, 6}, {190, 16}},
            .pace.usual_path = "mobile call",
            .pace.patient_bursts = 256, /* 160 s, as many radios stop transmitting after three minutes */
            .pace.most_bursts = ANY_FIRST_ACK,
            .pace.ack_bursts = 3,
            /* White noise at 9, -1 and -4 dB. */
            .pace.ladder_bits = {2800, 700, 200},
            .pace.ladder_bursts = 256,
            .false_sign_s = 3600,
            .first_version = ANY_VERSION,
            .tally = 1,
            .first_row = 1U << 29,
            HISS_CELLS,
        },
    [BURST_SUNG] =
        {
            .mode = "voice",
            .purpose = "For calling apps, which remove all but speech",
            .rate_hz = VOICE_RATE_HZ,
            .period_s = VOICE_PERIOD_SECONDS,
            .modulator = &voice_modulator,
            .demodulator = &voice_demodulator,
            /* An internet call; a mobile call or a neural noise suppressor; G.729; and AMR at 5.9 kbit/s. */
            .pace.paths = {{1600, 4}, {520, 5}, {240, 10}, {120, 20}},
            .pace.usual_path = "mobile call",
            /* In 240 s the worst path brings the largest exact picture of 1991. */
            .pace.patient_bursts = 576,
            .pace.most_bursts = VOICE_MOST_SYLLABLES,
            /* It takes two syllables to notice the melody, and a suppressor may spoil the first. */
            .pace.ack_bursts = 4,
            /* About a tenth under the least that was measured for a calling app, AMR at 12.2 kbit/s, and AMR
             * at 5.9 kbit/s. */
            .pace.ladder_bits = {1450, 610, 150},
            .pace.ladder_bursts = 864,
            .false_sign_s = INFINITY,
            .first_version = VOICE_VERSION,
            .last_version = VOICE_VERSION,
            .tally = 0,
            .data_cells = VOICE_DATA_CELLS,
            .preview_values = 2 * VOICE_PREVIEW_CELLS,
            .least_dense_bits = 660, /* The LLRs of QPSK decode with less to spare. */
            .finding_bursts = 6,
            .verse = 40 * VOICE_MELODY,
            .indices = VOICE_INDICES,
        },
    [BURST_SPOKEN] =
        {
            .mode = "vocoder",
            .purpose = "Slow, for digital radios and satellite phones",
            .rate_hz = NARROWBAND_HZ,
            .period_s = SPOKEN_PERIOD_SECONDS,
            .modulator = &spoken_modulator,
            .demodulator = &spoken_demodulator,
            /* A calling app; Codec 2 at 3200 bit/s; Codec 2 at 1600 bit/s; and the same at 1300 bit/s. */
            .pace.paths = {{150, 9}, {125, 11}, {62, 18}, {40, 30}},
            .pace.usual_path = "digital radio",
            .pace.patient_bursts = 400, /* 157 s, as for hiss */
            .pace.most_bursts = VOCODER_FIRST_ACK,
            .pace.ack_bursts = 3,
            /* A calling app; AMBE+2, or Codec 2 at 3200 bit/s; and a quarter under Opus at 6 kbit/s behind
               RNNoise. */
            .pace.ladder_bits = {150, 120, 48},
            .pace.is_slow = true,
            .crosses_vocoders = true,
            .false_sign_s = INFINITY,
            .first_version = VOCODER_VERSION,
            .last_version = VOCODER_VERSION,
            .tally = 3,
            .data_cells = SPOKEN_ROWS * RAPTOR_LANES / 4,
            .verse = 256,
            .indices = VOCODER_FIRST_ACK,
            .first_ack = VOCODER_FIRST_ACK,
            .first_row = 3U << 29,
        },
    [BURST_UPPER_HISS] =
        {
            .rate_hz = WIDEBAND_HZ,
            .is_upper_band = true,
            .first_version = VOICE_VERSION,
            .tally = 2,
            .first_row = 1U << 30,
            HISS_CELLS,
        },
};

double burst_turn_ends_at(const soft_burst *b)
{
    return burst_part_ends_at(b) + part_hiss_after(b->header->role) * waveforms[BURST_HISS].period_s;
}
