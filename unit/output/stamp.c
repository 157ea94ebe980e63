#include "unit/output/stamp.h"

#include <stdio.h>

#include "host/port/key.h"
#include "unit/cli/cli.h"

static bool choose_rig(const options *o, key *rig)
{
    if (!o->rigctld)
        return o->ptt && key_choose_rigctld(rig, o->ptt);
    char spec[300];
    snprintf(spec, sizeof spec, "rigctld:%s", o->rigctld);
    return key_choose_rigctld(rig, spec);
}

bool stamp_check(const options *o, still_error *error)
{
    return !o->rigctld || choose_rig(o, &(key){0}) ||
           FAIL(error, "--rigctld takes HOST or HOST:PORT, not '%.80s'", o->rigctld);
}

still_report stamped(const options *o, const still_report *report)
{
    still_report copy = *report;
    write_utc_now(copy.time, sizeof copy.time);
    key rig;
    if (!choose_rig(o, &rig))
        return copy;
    const double hz = key_ask_frequency_hz(&rig);
    if (hz > 0)
        copy.frequency_hz = hz;
    else if (o->rigctld)
        warn("%s: it did not give the radio's frequency", rig.name);
    return copy;
}
