#include "station/voice_message.h"

/* A long sound is cut to this, if a mobile call would have brought it by then. */
#define USUAL_MOST_SECONDS 600.0
#define MOST_SECONDS 3600.0
/* A messenger is a good path, which has a photograph's large size in 2.4 times the time that a mobile call
 * takes for the usual one. The minutes after that bring it nothing. */
#define SHARPENING_TIMES_MOBILE 3.0
enum { QUIET_STEPS = 5 }; /* at each end, as players and decoders lose a little there */

/* The fast modes have dense cells and little to spare, but their sounds are short. */
int voice_message_bit_rate(const batch *all)
{
    tx_mode mode;
    return tx_find_mode(all->outgoing->mode, &mode, NULL) && mode.family == &tx_fast ? 96000 : 40000;
}

/* An endless sound is written for as long as a poor path needs, since it may be played aloud into one. If
 * it sharpens, that path has a small size long before. */
static double length_of(const outgoing *out)
{
    tx_forecast f;
    if (!tx_forecast_of(out->transmission.sound, &f))
        return out->seconds;
    const double needed_s = f.first_s > 0 ? fmin(f.poor_s, SHARPENING_TIMES_MOBILE * f.mobile_s) : f.poor_s;
    return fmin(out->seconds, fmin(needed_s, fmax(f.mobile_s, USUAL_MOST_SECONDS)));
}

bool voice_message_open(voice_message *m, const batch *all, port *out, still_error *error)
{
    if (!all->outgoing->transmission.sound)
        return FAIL(error, "a sound file cannot be in auto, which needs answers, or for a serial line");
    const double length_s = length_of(all->outgoing);
    if (length_s > MOST_SECONDS)
        return FAIL(error, "its sound would last %.0f minutes, and a saved sound has at most %.0f; send less",
                    length_s / 60, MOST_SECONDS / 60);
    m->cut_at_s = length_s < all->outgoing->seconds ? length_s : INFINITY;
    m->driver = (driver){.station = station_create(&(station_options){0}, error),
                         .out = out,
                         .keying.lead_s = (double)QUIET_STEPS / STEPS_A_SECOND};
    return m->driver.station && driver_start(&m->driver, 0, error) &&
           station_send(m->driver.station, all->outgoing, all->count, error);
}

driver_status voice_message_step(voice_message *m, still_error *error)
{
    if (station_is_sending(m->driver.station) && m->driver.seconds < m->cut_at_s)
        return driver_step(&m->driver, error);
    if (m->quiet_steps == QUIET_STEPS)
        return DRIVER_ENDED;
    m->quiet_steps++;
    const float silence[STEP_MOST_SAMPLES] = {0};
    return port_write(m->driver.out, silence, STEP_MOST_SAMPLES, error) ? DRIVER_RUNNING : DRIVER_FAILED;
}

void voice_message_close(voice_message *m)
{
    station_destroy(m->driver.station);
    *m = (voice_message){0};
}
