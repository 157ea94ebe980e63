#include "unit/output/batch.h"

#include <stdio.h>

bool batch_send(const batch *all, station *s, still_error *error)
{
    for (int i = 0; i < all->count; i++) {
        item *it = &all->pictures[i].item;
        it->number = i + 1;
        it->of = all->count;
        if (all->announcements) {
            const char *path = all->announcements[i].name;
            const char *slash = strrchr(path, '/');
            snprintf(it->name, sizeof it->name, "%s", slash ? slash + 1 : path);
        }
        if (!station_send(s, &all->pictures[i], error))
            return false;
    }
    return true;
}
