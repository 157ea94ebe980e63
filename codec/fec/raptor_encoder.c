#include "codec/fec/raptor_encoder.h"

#include <stdlib.h>

#include "codec/fec/raptor.h"

bool raptor_encoder_open(raptor_encoder *e, const buffer *payload, still_error *error)
{
    const int segments = raptor_segments(payload->size);
    e->length = payload->size;
    e->stride = raptor_code_for(min_size(e->length, RAPTOR_MOST_BYTES)).columns;
    e->columns = allocate((size_t)segments * (size_t)e->stride, sizeof *e->columns, error);
    for (int i = 0; e->columns && i < segments; i++) {
        const raptor_code code = raptor_segment_code(e->length, i);
        raptor_precode(&code, payload->bytes + raptor_segment_start(e->length, i),
                       e->columns + i * e->stride);
    }
    return e->columns != NULL;
}

uint16_t raptor_encoder_row(const raptor_encoder *e, uint32_t row)
{
    const uint32_t segments = (uint32_t)raptor_segments(e->length);
    const int segment = (int)(row % segments);
    const raptor_code code = raptor_segment_code(e->length, segment);
    return raptor_encode(&code, e->columns + segment * e->stride, row / segments);
}

void raptor_encoder_close(raptor_encoder *e)
{
    free(e->columns);
    e->columns = NULL;
}
