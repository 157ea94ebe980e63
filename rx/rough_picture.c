#include "rx/rough_picture.h"

enum { PIXELS_A_BURST = 200000 }; /* so that a large picture does not hold up a live line */

void rough_picture_add(rough_picture *r, const soft_burst *b)
{
    const uint32_t first_slot = burst_first_slot(b->waveform, b->header, b->index);
    for (int i = 0; r->sketch && i < b->waveform->preview_values; i++)
        sketch_add(r->sketch, first_slot + (uint32_t)i, b->preview[i], b->preview_weights[i]);
    r->unshown_pixels -= PIXELS_A_BURST;
}

/* The start of an exact picture is better than the sketch. That of a lossy one shows only its top. */
static bool has_better(const still_report *report)
{
    return report->picture && !(report->lossy && report->lost_pixels);
}

void rough_picture_describe(rough_picture *r, still_report *report)
{
    if (!r->sketch || has_better(report) || sketch_is_blank(r->sketch))
        return;
    const still_shape shape = sketch_shape(r->sketch);
    const long pixels = (long)shape.width * shape.height;
    if (report->final || !r->picture || r->unshown_pixels <= 0) {
        still_picture_destroy(r->picture);
        r->picture = sketch_render(r->sketch, report->final, NULL);
        r->unshown_pixels = pixels;
    }
    report->picture = r->picture;
    report->lossy = sketch_is_of_lossy(r->sketch);
    report->lost_pixels = pixels;
}

void rough_picture_rest(rough_picture *r)
{
    still_picture_destroy(r->picture);
    r->picture = NULL;
}

void rough_picture_clear(rough_picture *r)
{
    rough_picture_rest(r);
    sketch_destroy(r->sketch);
    r->sketch = NULL;
}
