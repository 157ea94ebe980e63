#include "host/coder_thread.h"

static void fill_order(void *user)
{
    coder_thread *c = user;
    c->filled = ladder_fill_order(&c->order, NULL);
    c->is_done = true;
}

static void step(void *user, station *s)
{
    coder_thread *c = user;
    if (c->is_done) {
        thread_join(c->thread);
        c->thread = NULL;
        c->is_done = false;
        station_take_size(s, &c->filled);
    }
    if (c->thread || !station_take_order(s, &c->order))
        return;
    c->thread = thread_start(fill_order, c, NULL);
    if (!c->thread)
        fill_order(c);
}

driver_coder coder_thread_for_driver(coder_thread *c)
{
    return (driver_coder){.step = step, .user = c};
}

void coder_thread_finish(coder_thread *c)
{
    thread_join(c->thread);
    c->thread = NULL;
    c->is_done = false;
    item_clear(&c->filled.item);
}
