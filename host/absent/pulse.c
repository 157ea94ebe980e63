#include "host/absent/absent.h"
#include "host/port/pulse_watch.h"

bool pulse_is_frozen(double seconds)
{
    (void)seconds;
    return false;
}

pulse_watch *pulse_watch_open(bool sending, still_error *notice)
{
    (void)sending;
    error_set(notice, "under PulseAudio or PipeWire, unplugging the card goes unnoticed, as " NOT_BUILT_WITH(
                          "libpulse"));
    return NULL;
}

bool pulse_watch_has_lost(pulse_watch *w)
{
    (void)w;
    return false;
}

void pulse_watch_close(pulse_watch *w)
{
    (void)w;
}
