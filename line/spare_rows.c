#include "line/spare_rows.h"

#include "codec/fec/raptor_decoder.h"
#include "line/qam.h"

#define FIRST_ROW (1U << 31) /* The data cells' rows are all below this. */
#define SUREST_LLR 9.0F      /* so that no one bit can lead the decoder astray */

int spare_rows_count(const waveform *w, const part_header *h, uint32_t index)
{
    if (!part_header_size(h).photograph)
        return 0;
    return w->preview_values / 2 * burst_cell_bits(w, h, index) / RAPTOR_LANES;
}

uint32_t spare_rows_first(const waveform *w, const part_header *h, uint32_t index)
{
    return FIRST_ROW + burst_first_row(w, h, index);
}

void spare_row_put(burst_content *content, int row, uint16_t bits)
{
    const int cells = RAPTOR_LANES / content->cell_bits;
    for (int n = 0; n < cells; n++) {
        const unsigned own = (unsigned)bits >> n * content->cell_bits;
        const cplx cell = content->cell_bits == 4 ? qam16_of(own) : qpsk_of(own);
        float *values = content->preview + 2 * (row * cells + n);
        values[0] = crealf(cell) / QPSK_LEVEL;
        values[1] = cimagf(cell) / QPSK_LEVEL;
    }
}

float spare_rows_demap(const soft_burst *b, int8_t llrs[SPARE_MOST_ROWS * RAPTOR_LANES])
{
    const int bits = burst_cell_bits(b->waveform, b->header, b->index);
    const int cells = spare_rows_count(b->waveform, b->header, b->index) * RAPTOR_LANES / bits;
    float information = 0;
    for (int n = 0; n < cells; n++) {
        float own[4];
        const cplx matched = QPSK_LEVEL * cplx_of(b->preview[2 * n], b->preview[2 * n + 1]);
        demap_llrs(matched, b->preview_weights[2 * n], bits, own);
        for (int i = 0; i < bits; i++) {
            const float llr = clampf(own[i], -SUREST_LLR, SUREST_LLR);
            information += llr_information(llr);
            llrs[n * bits + i] = (int8_t)lrintf(LLR_STEPS * llr);
        }
    }
    return information;
}
