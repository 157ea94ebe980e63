#include "unit/live/wire.h"

#include <stdlib.h>

#include "host/thread.h"

enum { RING = 1 << 14, BLOCK = 256 };
#define AHEAD_SECONDS 0.3 /* as a sound card has */

typedef struct {
    port port;
    wire *wire;
} end;

struct wire {
    end ends[2];
    int rate_hz;
    double started_at;
    mutex *lock; /* over what follows */
    sim *line;
    size_t head, tail, played; /* samples ever taken from the ring, put in it, and sent down the line */
    float ring[RING];
};

static bool write_wire(port *p, const void *items, size_t count, still_error *error)
{
    wire *w = ((end *)p)->wire;
    (void)error;
    mutex_lock(w->lock);
    for (size_t i = 0; i < count && w->tail - w->head < RING; i++)
        w->ring[w->tail++ % RING] = ((const float *)items)[i];
    p->queued_s = (double)(w->tail - w->head) / w->rate_hz;
    mutex_unlock(w->lock);
    return true;
}

/* The line waits for a writer that is late, so a busy machine slows the demonstration and does not spoil it.
 */
static long read_wire(port *p, void *items, size_t count, still_error *error)
{
    wire *w = ((end *)p)->wire;
    (void)error;
    float in[BLOCK], *out = items;
    const double late = monotonic_seconds() - w->started_at - (double)(w->played + BLOCK) / w->rate_hz;
    w->started_at += fmax(late - 0.5, 0);
    sleep_seconds(fmax(-late, 0.002));
    mutex_lock(w->lock);
    const size_t taken = sim_room(BLOCK) <= count && w->tail - w->head >= BLOCK ? BLOCK : 0;
    for (size_t i = 0; i < taken; i++)
        in[i] = w->ring[w->head++ % RING];
    const size_t made = taken ? sim_run(w->line, in, taken, out) : 0;
    mutex_unlock(w->lock);
    w->played += taken;
    for (size_t i = 0; i < made; i++)
        p->peak = fmaxf(p->peak, fabsf(out[i]));
    return (long)made;
}

static bool close_wire(port *p, bool finish, still_error *error)
{
    (void)p;
    (void)finish;
    (void)error;
    return true;
}

wire *wire_create(const sim_settings *line, still_error *error)
{
    wire *w = allocate(1, sizeof *w, error);
    if (!w)
        return NULL;
    w->line = sim_create(line, error);
    w->lock = w->line ? mutex_create(error) : NULL;
    if (!w->lock) {
        wire_destroy(w);
        return NULL;
    }
    w->rate_hz = line->rate_hz;
    const port either = {
        .read = read_wire,
        .write = write_wire,
        .close = close_wire,
        .name = "simulated line",
        .channels = 1,
        .rate_hz = w->rate_hz,
        .line_rate_hz = w->rate_hz,
        .live = true,
        .needs_feeding = true,
        .ahead_s = AHEAD_SECONDS,
    };
    for (int i = 0; i < 2; i++)
        w->ends[i] = (end){.port = either, .wire = w};
    w->started_at = monotonic_seconds();
    return w;
}

port *wire_end(wire *w, bool sending)
{
    return &w->ends[sending].port;
}

void wire_set_noise(wire *w, double level_db, double snr_db)
{
    mutex_lock(w->lock);
    sim_set_levels(w->line, db_to_amplitude(level_db), snr_db);
    mutex_unlock(w->lock);
}

void wire_destroy(wire *w)
{
    if (!w)
        return;
    mutex_destroy(w->lock);
    sim_destroy(w->line);
    free(w);
}
