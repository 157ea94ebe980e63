/* What the modems of bursts have in common, and what a row of the table of waveforms (line/waveforms.h) says.
 *
 * A burst has an index, and carries a piece of a header, some rows of an item's Raptor code and some values
 * of its preview. Its waveform and its index say which rows, and no two bursts have the same. So bursts of
 * every kind add up. docs/voice-format.md specifies the numbering. */
#ifndef LINE_BURSTS_H
#define LINE_BURSTS_H

#include "codec/fec/raptor.h"
#include "codec/part_header.h"
#include "line/dsp.h"

enum { BURST_MOST_ROWS = 304, BURST_MOST_PREVIEW = 128, BURST_MOST_SAMPLES = 10000 };

typedef enum { PATH_GOOD, PATH_MOBILE, PATH_POOR, PATH_WORST, PATH_GRADES } path_grade;

typedef enum { LADDER_GOOD, LADDER_FAIR, LADDER_POOR, LADDER_PATHS } ladder_path;

/* How quickly a waveform carries an item. */
typedef struct {
    struct {
        int bits;         /* of payload that one burst brings */
        int least_bursts; /* that it takes to find a part and read its header */
    } paths[PATH_GRADES];
    const char *usual_path; /* PATH_MOBILE, in a user's words */
    int patient_bursts;     /* A sound has more only where even a poor path needs them. */
    int most_bursts;        /* in one sound */
    int ack_bursts;         /* in an ACK; twice as many on a poor path */
    /* A photograph that sharpens has sizes for paths that bring so many bits a burst, with its spare rows. */
    int ladder_bits[LADDER_PATHS];
    int ladder_bursts; /* in its sound, unless a time is given */
    bool is_slow;      /* The usual size takes minutes, so every path is given the small ones first. */
} waveform_pace;

/* One kind of burst. */
typedef struct waveform {
    const char *mode;    /* as users know it */
    const char *purpose; /* for help */
    double period_s;
    const struct burst_modulator *modulator;
    const struct burst_demodulator *demodulator;
    /* A band above this one, which a session may send along with it. Such a band is no mode, has no pace, and
     * is read by the demodulator of the one below. */
    const struct waveform *upper_band;
    bool is_upper_band;
    bool crosses_vocoders;
    int rate_hz; /* the least that has room for it */
    waveform_pace pace;
    double false_sign_s; /* Noise passes for a burst less often than once in this time. */

    /* The rest is part of the format. */
    int first_version, last_version; /* that have it */
    int tally;                       /* An ACK tells in this place how much it has brought. */
    int data_cells, preview_values;
    /* Where a path gives fewer bits a burst than this, QPSK does as well as 16-QAM. Some bursts more go on
     * finding the sound. A waveform that has no QPSK has 0. */
    int least_dense_bits, finding_bursts;
    uint32_t verse; /* A sending starts at a random multiple of this many bursts, so that sendings add up. */
    uint32_t indices;   /* An item's bursts have an index below this. */
    uint32_t first_ack; /* the index at which an ACK starts */
    uint32_t first_row; /* of burst 0 */
} waveform;

/* The bursts of 16-QAM after which a path that still lacks a payload does as well with QPSK. */
int burst_dense_count(const waveform *w, size_t length);
/* In a format without verses, a sound starts at index 0 and row 0. */
uint32_t burst_place_in_verse(const waveform *w, const part_header *h, uint32_t index);
/* The bits in each data cell: 4 (16-QAM) or 2 (QPSK). */
int burst_cell_bits(const waveform *w, const part_header *h, uint32_t index);
uint32_t burst_first_row(const waveform *w, const part_header *h, uint32_t index);
uint32_t burst_first_slot(const waveform *w, const part_header *h, uint32_t index);

static inline int burst_rows(const waveform *w, int cell_bits)
{
    return cell_bits * w->data_cells / RAPTOR_LANES;
}

/* What a modulator is given. An ACK has no rows and no preview. */
typedef struct {
    const waveform *waveform;
    uint32_t index;
    const coded_header *header;
    bool is_ack;
    int cell_bits;
    uint16_t rows[BURST_MOST_ROWS];
    float preview[BURST_MOST_PREVIEW];
} burst_content;

/* What a demodulator gives. */
typedef struct {
    const waveform *waveform;
    const part_header *header;
    uint32_t index;
    bool again; /* It has been given before, and is now read better. */
    double start_seconds, end_seconds;
    line_figures figures;
    /* Rows that are not wanted, or that hold next to nothing, may be left out. */
    int rows;
    int8_t llrs[BURST_MOST_ROWS][RAPTOR_LANES]; /* in LLR_STEPS */
    float information;                          /* the bits that they hold, if they are honest */
    float preview[BURST_MOST_PREVIEW], preview_weights[BURST_MOST_PREVIEW]; /* for sketch_add() */
} soft_burst;

static inline double burst_part_ends_at(const soft_burst *b)
{
    return b->start_seconds + (b->header->last + 1 - b->index) * b->waveform->period_s;
}

typedef enum {
    SIGN_UNREAD,  /* certainly a burst, but one whose header is not yet known */
    SIGN_NEWER,   /* a burst of a later version */
    SIGN_HURRIED, /* its rhythm, too fast for its pitch */
    SIGN_REBUILT, /* its rhythm, in which no burst has been read */
} burst_sign;

typedef struct {
    /* Whether the item is still lacking. The burst has only its waveform, header, index and start. */
    bool (*wants)(void *user, const soft_burst *burst);
    void (*take)(void *user, const soft_burst *burst);
    void (*sensed)(void *user, const waveform *w, burst_sign sign);
    void *user;
    scope *scope;
} burst_sink;

typedef struct burst_modulator {
    /* The rate is NARROWBAND_HZ or WIDEBAND_HZ, and has room for the waveform. */
    void *(*create)(int rate_hz, still_error *error);
    /* Adds a burst to a period's samples. Its RMS is near `gain` while it sounds. */
    void (*add)(void *modulator, const burst_content *content, float gain, float *samples);
    void (*destroy)(void *modulator);
} burst_modulator;

/* A moment of sound, shorter than a period, at NARROWBAND_HZ and at WIDEBAND_HZ. */
typedef struct {
    int64_t position; /* This and the count are in samples of the narrow band. It may skip ahead. */
    int count;
    const float *narrow, *wide;
} burst_input;

enum { WIDE_SAMPLES_A_NARROW = WIDEBAND_HZ / NARROWBAND_HZ };

typedef struct burst_demodulator {
    void *(*create)(const waveform *w, burst_sink sink, still_error *error);
    /* It reads at most a burst or two in a call, so that catching up never holds up a live line. */
    void (*hear)(void *demodulator, const burst_input *sound);
    /* Catches up, and tries a burst that was cut short. */
    void (*flush)(void *demodulator);
    void (*destroy)(void *demodulator);
} burst_demodulator;

#endif
