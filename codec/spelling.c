#include "codec/spelling.h"

#include <stdio.h>
#include <string.h>

enum { MOST = 31 };

static int length_of(const char *word)
{
    int length = 0;
    while (length < MOST && word[length] && word[length] != '/' && word[length] != '=')
        length++;
    return length;
}

/* Letters added, dropped, changed or swapped: the optimal string alignment distance. */
static int distance(const char *a, int rows, const char *b, int columns)
{
    int d[MOST + 1][MOST + 1] = {{0}};
    for (int i = 0; i <= rows; i++)
        for (int j = 0; j <= columns; j++) {
            d[i][j] = !i || !j ? i + j
                               : min_int(min_int(d[i - 1][j], d[i][j - 1]) + 1,
                                         d[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                d[i][j] = min_int(d[i][j], d[i - 2][j - 2] + 1);
        }
    return d[rows][columns];
}

void spelling_offer(spelling *s, const char *candidate)
{
    const int typed = length_of(s->word), length = length_of(candidate);
    const bool abbreviated = typed >= 3 && strncmp(s->word, candidate, (size_t)typed) == 0;
    const int far = min_int(distance(s->word, typed, candidate, length), abbreviated ? 1 : MOST);
    if (far > (typed > 5 ? 2 : 1) || (*s->meant && far >= s->distance))
        return;
    s->distance = far;
    snprintf(s->meant, sizeof s->meant, "%.*s", length, candidate);
}
