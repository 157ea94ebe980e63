#include "unit/output/stamp.h"

#include <stdio.h>

#include "host/port/rig.h"
#include "unit/cli/cli.h"

enum { SPEC_BYTES = 300 };

static bool choose_rig(const options *o, char spec[SPEC_BYTES])
{
    if (o->rigctld)
        snprintf(spec, SPEC_BYTES, "rigctld:%s", o->rigctld);
    else
        snprintf(spec, SPEC_BYTES, "%s", o->ptt ? o->ptt : "");
    return rig_is_named(spec);
}

bool stamp_check(const options *o, still_error *error)
{
    char spec[SPEC_BYTES];
    return !o->rigctld || choose_rig(o, spec) ||
           FAIL(error, "--rigctld takes HOST or HOST:PORT, not '%.80s'", o->rigctld);
}

still_report stamped(const options *o, const still_report *report)
{
    still_report copy = *report;
    write_utc_now(copy.time, sizeof copy.time);
    char spec[SPEC_BYTES];
    if (!choose_rig(o, spec))
        return copy;
    double hz;
    still_error error;
    if (rig_ask_frequency(spec, &hz, &error))
        copy.frequency_hz = hz;
    else if (o->rigctld)
        warn("%s", error.text);
    return copy;
}
