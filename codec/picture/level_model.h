/* Codes one level, given guesses at it, as a few questions "is it above this?". The odds of each answer come
 * from bell curves about the guesses and from what answers were before in like cases, mixed as logarithms by
 * weights that are learnt on the way. All in integers. */
#ifndef CODEC_PICTURE_LEVEL_MODEL_H
#define CODEC_PICTURE_LEVEL_MODEL_H

#include "codec/picture/range_coder.h"

enum { LEVEL_UNIT = 64, LEVEL_NEIGHBOURS = 8, LEVEL_GUESSES = 3 };

typedef struct {
    int32_t guesses[LEVEL_GUESSES], spread; /* in LEVEL_UNITs; the best guess first, and its mean error */
    int neighbours[LEVEL_NEIGHBOURS];       /* the four nearest first */
    int kind;                               /* of sample: 0 to 3 */
} level_clues;

typedef struct level_model level_model;

level_model *level_model_create(int white, still_error *error);
/* Returns the level. The decoder ignores the one given. */
int level_code(level_model *m, range_coder *coder, const level_clues *clues, int level);
void level_model_destroy(level_model *m);

#endif
