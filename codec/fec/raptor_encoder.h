/* Gives any row of the Raptor code of a whole payload, whose segments take the rows in turn. */
#ifndef CODEC_FEC_RAPTOR_ENCODER_H
#define CODEC_FEC_RAPTOR_ENCODER_H

#include "codec/buffer.h"

typedef struct {
    size_t length;
    uint16_t *columns; /* of each segment, `stride` apart */
    int stride;
} raptor_encoder;

bool raptor_encoder_open(raptor_encoder *e, const buffer *payload, still_error *error);
uint16_t raptor_encoder_row(const raptor_encoder *e, uint32_t row);
void raptor_encoder_close(raptor_encoder *e);

#endif
