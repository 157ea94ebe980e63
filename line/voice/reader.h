/* Reads one syllable of `voice`: finds it near where it is due, equalises it, and estimates its cells.
 *
 * It is timed by correlating its frame with that of its known cells, after whitening it and undoing the phase
 * of the path's response. Those are the sync cells, and as many again once the header is read. A score is the
 * correlation's power over its mean, so noise passes x once in e^x tries. */
#ifndef LINE_VOICE_READER_H
#define LINE_VOICE_READER_H

#include "line/voice/audit.h"
#include "line/voice/equaliser.h"

/* All that is needed of one note. */
typedef struct {
    bool ready;
    voice_syllable syllable;
    harmonic_basis basis;
    cplx sync[FRAME_BINS];
} note_tables;

/* It starts zeroed. Its tables are made as they are needed. */
typedef struct {
    frame_source *sound;
    equaliser equaliser;
    note_tables notes[VOICE_MELODY];
    cplx frame[FRAME_BINS], known[FRAME_BINS], spare[FRAME_BINS], lags[FRAME_BINS];
    voice_cells cells; /* The caller sets the pilots and the bits. */
    voice_estimate estimate;
    voice_audit audit;
} voice_reader;

enum { READER_REACH = 640, READER_LAGS = 2 * READER_REACH + 1 }; /* at FRAME_RATE_HZ: 80 ms each way */

bool reader_open(voice_reader *r, still_error *error);
const voice_syllable *reader_syllable(voice_reader *r, int note);
/* Adds the score at each delay from the place. It takes no account of the path's response. */
void reader_add_scores(voice_reader *r, int note, frame_place place, float scores[READER_LAGS]);
/* Reads the syllable with the equaliser as it is, moves `place` to where it was found, and returns its score.
 */
float reader_read(voice_reader *r, int note, frame_place *place, voice_drift doubt);
/* Gives the lesson of the syllable that has just been read. */
void reader_learn(voice_reader *r, int note, lesson *l);
void reader_close(voice_reader *r);

#endif
