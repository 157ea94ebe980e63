/* A run of spoken syllables that follow each other, and the search for their indices and their header.
 *
 * Syllables are numbered by when they came, and wait here until it is known what part they are of. All tests
 * are by evidence: the log of how much likelier some LLRs are if the bits are the expected ones than if they
 * are random. Whatever the sound, evidence of x nats comes by chance less than once in e^x times. */
#ifndef LINE_SPOKEN_RUN_H
#define LINE_SPOKEN_RUN_H

#include "line/spoken/reader.h"

enum { RUN_MOST_WAITING = 64 };

typedef struct {
    int64_t number;
    double start; /* in samples */
    measured_syllable measured;
    float llrs[SPOKEN_BITS];
} spoken_syllable;

typedef enum {
    RUN_UNSURE,   /* It may be any sound. */
    RUN_NUMBERED, /* The marks tell the indices beyond doubt, but the header has not been read. */
    RUN_NEWER,    /* The header is of a later version. */
    RUN_IN_PART,  /* The indices and the header are known. */
} spoken_run_state;

typedef struct {
    spoken_run_state state;
    int64_t first_index; /* of syllable 0 */
    part_header header;
    coded_header coded; /* It stays after its part, which may go on after a break. */
    int waiting;
    spoken_syllable syllables[RUN_MOST_WAITING]; /* oldest first */
    uint16_t marks[VOCODER_INDICES];
} spoken_run;

/* The run is zeroed. */
void spoken_run_open(spoken_run *run);
/* Forgets the syllables that wait, and their part. */
void spoken_run_restart(spoken_run *run);
/* Makes room for the next syllable, which the caller fills in. */
spoken_syllable *spoken_run_add(spoken_run *run);
/* Looks for the indices and the header of the latest syllables, unless those are known. */
void spoken_run_search(spoken_run *run);

/* In a part: the place among those that wait from which they seem to be of it. */
int spoken_run_first_of_part(const spoken_run *run);
/* Calls `give` for each syllable that now proves to be of the part, oldest first. Leaves the part if it is
 * over, or if the latest syllables are not of it. */
typedef void spoken_giver(void *user, const spoken_syllable *s, uint32_t index);
void spoken_run_give(spoken_run *run, spoken_giver *give, void *user);
/* The evidence of a syllable's mark and header, with its LLRs scaled. */
float spoken_run_evidence(const spoken_run *run, const spoken_syllable *s, float scale);

#endif
