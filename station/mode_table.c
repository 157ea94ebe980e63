#include "station/mode_table.h"

#include <string.h>

#include "station/arq.h"
#include "tx/bursts.h"

static const char *const everyday[] = {AUTO_MODE, VOICE_MODE, ANY_MODE, VOCODER_MODE, CLASSIC_MODE};

static bool is_everyday(const char *name)
{
    for (int i = 0; i < COUNT(everyday); i++)
        if (strcmp(name, everyday[i]) == 0)
            return true;
    return false;
}

static const char *name_at(int index)
{
    if (index < COUNT(everyday))
        return everyday[index];
    int left = index - COUNT(everyday);
    for (int i = 0; still_tx_mode(i); i++)
        if (!is_everyday(still_tx_mode(i)) && left-- == 0)
            return still_tx_mode(i);
    return NULL;
}

bool mode_table_row(int index, mode_row *row)
{
    const char *name = name_at(index);
    if (!name)
        return false;
    const bool is_auto = strcmp(name, AUTO_MODE) == 0;
    tx_mode mode;
    tx_find_mode(is_auto ? VOICE_MODE : name, &mode, NULL);
    *row = (mode_row){
        .name = name,
        .purpose =
            is_auto ? "For a call, a voice message, a room or a radio" : mode.family->purpose(mode.variant),
        .is_everyday = is_everyday(name),
        .can = tx_abilities_of(mode),
    };
    return true;
}
