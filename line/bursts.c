#include "line/bursts.h"

int burst_dense_count(const waveform *w, size_t length)
{
    if (!w->least_dense_bits)
        return (int)w->indices;
    return w->finding_bursts + (int)(8 * length / (size_t)w->least_dense_bits);
}

uint32_t burst_place_in_verse(const waveform *w, const part_header *h, uint32_t index)
{
    return format_of(h->version)->has_verses ? index % w->verse : index;
}

int burst_cell_bits(const waveform *w, const part_header *h, uint32_t index)
{
    if (!w->least_dense_bits)
        return 4;
    if (h->is_ack || h->density == DENSITY_QPSK)
        return 2;
    if (h->density == DENSITY_16QAM)
        return 4;
    return burst_place_in_verse(w, h, index) < (uint32_t)burst_dense_count(w, h->length) ? 4 : 2;
}

uint32_t burst_first_row(const waveform *w, const part_header *h, uint32_t index)
{
    const uint32_t first = format_of(h->version)->has_verses ? w->first_row : 0;
    return first + index * (uint32_t)burst_rows(w, 4);
}

uint32_t burst_first_slot(const waveform *w, const part_header *h, uint32_t index)
{
    return burst_place_in_verse(w, h, index) * (uint32_t)w->preview_values;
}
