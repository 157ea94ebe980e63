#include "station/driver.h"

enum { BLOCK_FRAMES = 400 };

bool driver_start(driver *d, uint64_t seed, still_error *error)
{
    line_spec line = {.keying = d->keying};
    if (d->in) {
        line.has_input = true;
        line.baud = d->in->baud;
        line.channels = d->in->channels;
        line.in_rate_hz = d->in->line_rate_hz;
    }
    if (d->out) {
        line.has_output = true;
        line.baud = d->out->baud;
        line.out_rate_hz = d->out->line_rate_hz;
        line.live = d->out->live;
        line.digital = d->out->digital;
        line.needs_feeding = d->out->needs_feeding;
        line.delay_s = d->out->delay_s;
    }
    return station_connect(d->station, &line, seed, error);
}

static bool set_key(driver *d, bool keyed, still_error *error)
{
    return !d->key.set || d->key.set(d->key.user, keyed, error);
}

/* The input sets the pace, so the output is only kept topped up. */
static bool top_up(driver *d, still_error *error)
{
    float block[STEP_MOST_SAMPLES];
    for (size_t count; (count = station_read(d->station, d->out->ahead_s, block));)
        if (!port_write(d->out, block, count, error))
            return false;
    return true;
}

/* With no input, the port sets the pace by making the write wait. */
static bool write_one_block(driver *d, still_error *error)
{
    float block[STEP_MOST_SAMPLES];
    const size_t count = station_read(d->station, INFINITY, block);
    d->frames += (int64_t)count;
    if (!count && d->out->wait)
        d->out->wait(d->out);
    return port_write(d->out, block, count, error);
}

static void code_sizes(driver *d)
{
    buffer order;
    if (d->coder.step) {
        d->coder.step(d->coder.user, d->station);
    } else if (station_take_order(d->station, &order)) {
        coded_size filled = ladder_fill_order(&order, NULL);
        station_take_size(d->station, &filled);
    }
}

bool driver_write(driver *d, still_error *error)
{
    port *out = d->out;
    if (!out)
        return true;
    code_sizes(d);
    const float nothing = 0;
    if (!port_write(out, &nothing, 0, error))
        return false;
    if (!d->in)
        d->seconds = out->baud ? out->clock_s : (double)d->frames / out->line_rate_hz - out->queued_s;
    const station_orders orders = station_step(d->station, d->seconds, out->queued_s);
    if (orders.discard_queue && out->discard)
        out->discard(out);
    if (!set_key(d, orders.on_air, error))
        return false;
    return d->in ? top_up(d, error) : write_one_block(d, error);
}

/* Takes what the ports have measured since the last block. */
static void take_readings(driver *d, heard_block *block)
{
    port *in = d->in;
    const long glitches = in->glitches + (d->out ? d->out->glitches : 0);
    block->peak = in->peak;
    block->clipped = in->clipped > d->clipped + 1;
    block->glitched = glitches > d->glitches;
    d->loudest = fmaxf(d->loudest, in->peak);
    d->clipped = in->clipped;
    d->glitches = glitches;
    in->peak = 0;
}

driver_status driver_read(driver *d, still_error *error)
{
    port *in = d->in;
    if (!in)
        return DRIVER_RUNNING;
    float frames[BLOCK_FRAMES * PORT_MOST_CHANNELS];
    const long got = port_read(in, frames, BLOCK_FRAMES, error);
    if (got < 0)
        return got == PORT_ENDED ? DRIVER_ENDED : DRIVER_FAILED;
    /* On a serial line even an empty block counts, as it may be a pause. */
    if (!got && !in->baud)
        return DRIVER_RUNNING;
    d->frames += got;
    d->seconds = in->baud ? in->clock_s : (double)d->frames / in->line_rate_hz;
    heard_block block = {.items = frames, .count = (size_t)got, .seconds = d->seconds};
    take_readings(d, &block);
    station_hear(d->station, &block);
    const size_t item_bytes = in->baud ? 1 : (size_t)in->channels * sizeof(float);
    if (d->decoder.write)
        d->decoder.write(d->decoder.user, &block, block.count * item_bytes);
    else
        station_decode(d->station, block.items, block.count, block.seconds);
    return DRIVER_RUNNING;
}

driver_status driver_step(driver *d, still_error *error)
{
    return driver_write(d, error) ? driver_read(d, error) : DRIVER_FAILED;
}

void driver_stop(driver *d)
{
    set_key(d, false, NULL);
    if (d->station)
        station_disconnect(d->station);
}
