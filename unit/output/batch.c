#include "unit/output/batch.h"

#include <stdlib.h>

bool batch_open(batch *all, int count, still_error *error)
{
    all->outgoing = allocate((size_t)count, sizeof *all->outgoing, error);
    all->announcements = allocate((size_t)count, sizeof *all->announcements, error);
    all->count = all->outgoing ? count : 0;
    return all->outgoing && all->announcements;
}

bool batch_send(const batch *all, station *s, still_error *error)
{
    for (int i = 0; i < all->count; i++) {
        all->outgoing[i].item.number = i + 1;
        if (!station_send(s, &all->outgoing[i], error))
            return false;
    }
    return true;
}

void batch_clear(batch *all)
{
    for (int i = 0; i < all->count; i++)
        outgoing_drop(&all->outgoing[i]);
    free(all->outgoing);
    free(all->announcements);
    *all = (batch){0};
}
