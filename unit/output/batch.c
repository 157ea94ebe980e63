#include "unit/output/batch.h"

bool batch_send(const batch *all, station *s, still_error *error)
{
    for (int i = 0; i < all->count; i++) {
        item *it = &all->pictures[i].item;
        it->number = i + 1;
        it->of = all->count;
        if (!station_send(s, &all->pictures[i], error))
            return false;
    }
    return true;
}
