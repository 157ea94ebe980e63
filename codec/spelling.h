/* Finds what a mistyped word was meant to be. */
#ifndef CODEC_SPELLING_H
#define CODEC_SPELLING_H

#include "codec/base.h"

/* Start it with the word, and the rest zeroed. */
typedef struct {
    const char *word;
    char meant[32]; /* the nearest so far that is near enough, or empty */
    int distance;
} spelling;

/* The word and the candidate end at a slash or an equals sign too. */
void spelling_offer(spelling *s, const char *candidate);

#endif
