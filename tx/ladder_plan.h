/* Shares the time of a one-way sound among the sizes of a photograph, for a path that is not known.
 *
 * The sound goes in stages. Each stage sends one size until a certain kind of path has it, and a size's
 * stages add up. So a good path has a picture at once and then sharper ones, and a poor path has the same
 * ones later. */
#ifndef TX_LADDER_PLAN_H
#define TX_LADDER_PLAN_H

#include "line/bursts.h"

enum { LADDER_STAGES = 10, LADDER_PLAN_SIZES = 5 };

typedef struct {
    int size;
    int bursts; /* may be 0 */
    density density;
    bool is_spoken; /* Spoken syllables fill the time of those bursts. */
} ladder_stage;

typedef struct {
    size_t bytes[LADDER_PLAN_SIZES]; /* of each size's picture, in the order in which they first go */
    int size_count;
    int usual_size;
    ladder_stage stages[LADDER_STAGES];
} ladder_plan;

typedef struct {
    const waveform *waveform;
    int bursts;         /* that there is time for; 0 is no limit */
    bool may_speak;     /* The poor path's first picture is spoken, and so crosses vocoders too. */
    size_t usual_bytes; /* of the size that the photograph would have if it did not sharpen */
    size_t most_bytes;  /* of any larger size */
    size_t overhead;    /* of each payload */
} ladder_limits;

/* It has no sizes if there is too little time for any. */
ladder_plan ladder_plan_photograph(ladder_limits limits);
/* The stages of another item that shares the sound, and is to have so many bursts in all. */
ladder_plan ladder_plan_item(const waveform *w, size_t length, int bursts);
/* The bytes of its largest size. */
size_t ladder_plan_largest(const ladder_plan *plan);
/* The bursts in which such a path reads a part's header. It then goes back for them, but a shorter part is
 * lost. */
int ladder_least_part(const waveform *w, ladder_path path);
/* The bursts in which such a path brings a payload. */
int ladder_bursts_needed(const waveform *w, size_t length, ladder_path path);

#endif
