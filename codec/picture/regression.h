/* Predicts a value from features by weighted least squares over the rows above and the values to its left,
 * the nearer the weightier. All in integers, so that every machine gets the same answer. */
#ifndef CODEC_PICTURE_REGRESSION_H
#define CODEC_PICTURE_REGRESSION_H

#include "codec/base.h"

enum { FEATURES = 19, TERMS = FEATURES + 1 }; /* the value itself is the last term */

typedef struct {
    int32_t of[TERMS * TERMS];
} moments;

/* What is learnt of one kind of sample across the whole picture. Starts zeroed. */
typedef struct {
    moments sums;
    int32_t weights[FEATURES];
    unsigned count;
} global_fit;

typedef struct regression regression;

regression *regression_create(int columns, still_error *error);
/* Forgets the neighbourhood. */
void regression_begin_pass(regression *r, int columns, const global_fit *h);
void regression_begin_row(regression *r);
/* Columns come in order. Gives the local and the whole picture's prediction, in 16ths of the features' unit.
 */
void regression_predict(regression *r, const global_fit *h, int column, const int32_t *features,
                        int32_t predictions[2]);
/* `terms` are the features and the true value. `expected_error` is the size of error to expect, in 16ths
 * again. */
void regression_learn(regression *r, global_fit *h, int column, const int32_t *terms, int32_t expected_error);
void regression_destroy(regression *r);

#endif
