/* The sizes of a photograph have no preview, so the preview's cells carry more rows of the code. They are in
 * the band that every path has. A receiver that does not know of them passes them over.
 *
 * Model: the cells are QPSK or 16-QAM, as the burst's data cells are, and a row fills them in turn. A modem
 * takes and gives each axis as a value of power 1, which is the axis over QPSK_LEVEL. */
#ifndef LINE_SPARE_ROWS_H
#define LINE_SPARE_ROWS_H

#include "line/bursts.h"

enum { SPARE_MOST_ROWS = 2 * BURST_MOST_PREVIEW / RAPTOR_LANES };

/* 0 unless the header has a size mark. */
int spare_rows_count(const waveform *w, const part_header *h, uint32_t index);
uint32_t spare_rows_first(const waveform *w, const part_header *h, uint32_t index);
void spare_row_put(burst_content *content, int row, uint16_t bits);
/* Gives the LLRs of them all, in LLR_STEPS, and returns their information. */
float spare_rows_demap(const soft_burst *b, int8_t llrs[SPARE_MOST_ROWS * RAPTOR_LANES]);

#endif
