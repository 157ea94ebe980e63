#include "station/gaps.h"

#include <stdlib.h>

still_gaps gaps_of_all(int count)
{
    still_gaps g = {0};
    gaps_append(&g, 1, count);
    return g;
}

bool gaps_have(const still_gaps *g, int number)
{
    for (int i = 0; i < g->count; i++)
        if (g->runs[i].first <= number && number <= g->runs[i].last)
            return true;
    return false;
}

int gaps_size(const still_gaps *g)
{
    int size = 0;
    for (int i = 0; i < g->count; i++)
        size += g->runs[i].last - g->runs[i].first + 1;
    return size;
}

bool gaps_append(still_gaps *g, long first, long last)
{
    const long before = g->count ? g->runs[g->count - 1].last : 0;
    if (first <= before || last < first || last > GAPS_LAST_NUMBER || g->count == COUNT(g->runs))
        return false;
    g->runs[g->count].first = (uint16_t)first;
    g->runs[g->count].last = (uint16_t)last;
    g->count++;
    return true;
}

void gaps_remove(still_gaps *g, int number)
{
    still_gaps rest = {0};
    for (int i = 0; i < g->count; i++) {
        gaps_append(&rest, g->runs[i].first, min_int(g->runs[i].last, number - 1));
        gaps_append(&rest, max_int(g->runs[i].first, number + 1), g->runs[i].last);
    }
    if (gaps_size(&rest) == gaps_size(g) - 1)
        *g = rest;
}

void gaps_write(const still_gaps *g, buffer *out)
{
    for (int i = 0; i < g->count; i++)
        buffer_printf(out, "%s%d-%d", i ? "," : "", g->runs[i].first, g->runs[i].last);
}

still_gaps gaps_read(const char *text)
{
    still_gaps g = {0};
    for (char *end;; text = end + 1) {
        const long first = strtol(text, &end, 10);
        const long last = *end == '-' ? strtol(end + 1, &end, 10) : first;
        if (!gaps_append(&g, first, last) || *end != ',')
            return g;
    }
}
