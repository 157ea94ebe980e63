/* The latest syllables of one unbroken sound of `voice`, and what they have taught.
 *
 * A syllable is read with what all its neighbours have taught of the path. The first ones have few
 * neighbours, so they are read again as more come. Until the header is known, each also keeps the LLRs of its
 * header and index cells. The header is decoded from their sum. Only the index's place in the melody is then
 * known, and the rest of it is the likeliest one that the header allows.
 *
 * A batch is one run with several parts. What has been learnt of the path lasts from each to the next. */
#ifndef LINE_VOICE_RUN_H
#define LINE_VOICE_RUN_H

#include "line/voice/reader.h"

enum { RUN_SYLLABLES = 48 };

typedef struct {
    bool present; /* Its sync cells were found. */
    bool given;   /* It has been passed on. */
    int number;
    int neighbours; /* how many the run had found when it was last read */
    frame_place place;
    float header_llrs[2 * VOICE_HEADER_CELLS], index_llrs[2 * VOICE_INDEX_CELLS];
    float ack_llrs[VOICE_HEADER_BITS]; /* what its data cells say of the header, if it is of an ACK */
    lesson lesson;
} run_syllable;

/* Syllables are numbered from the one that was found first, which is 0. */
typedef struct {
    const waveform *waveform; /* Its owner sets this. */
    int first_note;           /* of syllable 0 */
    int found;                /* how many syllables, ever */
    double stretch, shift_hz;
    int part_start; /* The syllables before this one were of an earlier part. */
    header_result header_result;
    part_header header;
    uint8_t header_bits[VOICE_HEADER_BITS];
    int64_t first_index; /* of syllable 0, once the header is read */
    run_syllable ring[RUN_SYLLABLES];
    lesson sum;
} voice_run;

void run_start(voice_run *run, voice_reader *r, int note, frame_place place);
/* Reads a syllable for the first time, near that time. NULL if it is not there. The reader then has its
 * cells. */
run_syllable *run_read_new(voice_run *run, voice_reader *r, int number, double time);
/* False if it turns out to be of another sound. */
bool run_read_again(voice_run *run, voice_reader *r, run_syllable *s);
void run_try_header(voice_run *run);
/* Another part may begin with the syllable of that number. */
void run_end_part(voice_run *run, int number);

/* The earliest syllable that is still to be passed on, or NULL. */
run_syllable *run_next_to_give(voice_run *run);
/* A syllable that is worth reading again, or NULL. */
run_syllable *run_next_to_improve(voice_run *run);

static inline int run_note(const voice_run *run, int number)
{
    return ((run->first_note + number) % VOICE_MELODY + VOICE_MELODY) % VOICE_MELODY;
}

static inline int64_t run_index(const voice_run *run, int number)
{
    return run->first_index + number;
}

#endif
