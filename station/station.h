/* One end of a call. It is handed what the line brings and is asked for what to put on it, and has no clock,
 * port or thread of its own. Its time is that of the sound it has heard.
 *
 *     line in --+-> station_hear()                                     station_send()
 *               +-> receiver --> station_report(), sender_talk() --> sender --> station_speak() --> line out
 *
 * The receiver, which does the slow work, is the caller's. So it can run in another thread, with one lock
 * around these calls, which are all quick. */
#ifndef STATION_STATION_H
#define STATION_STATION_H

#include "station/receiver.h"
#include "station/sender.h"

static inline float level_after(float level, float peak, size_t count)
{
    return fmaxf(fmaxf(peak, 1e-6F), level * (1 - 4 * (float)count / LINE_RATE_HZ));
}

enum { STATION_RECENT = 1024 };

/* Starts zeroed. */
typedef struct {
    sender sender;
    double now;
    /* The line, for display: */
    float level; /* the peak, falling back slowly */
    double clipped_at, overrun_at;
    float recent[STATION_RECENT];
    scope scope; /* the caller copies it from its receiver */
    /* The far end's latest picture: */
    still_picture *incoming;
    still_report report;
    unsigned incoming_version;
} station;

/* A line has come up, and time starts at 0. `baud` is 0 for sound. The two ends need different seeds. */
void station_connect(station *s, int baud, keying radio, uint64_t seed);
/* Any transmission has failed. */
void station_disconnect(station *s);

/* At most STATION_RECENT frames, of which the loudest channel counts. `peak` and `clipped` are as measured
 * before any resampling. With a serial line, set `now` instead. */
void station_hear(station *s, const float *frames, size_t count, int channels, float peak, long clipped);
/* Takes a report of the receiver's. False if it is the station's own sound come back, and so not to be kept.
 */
bool station_report(station *s, const still_report *report);
/* Shows a picture that did not come down the line, such as one from a recording. */
void station_show(station *s, const still_report *report);

/* Takes the picture over, unless one is already being sent. */
bool station_send(station *s, outgoing *picture, still_error *error);
void station_cancel(station *s);
/* Call it every few hundredths of a second, with how much of what it has said is still to be played. */
bool station_step(station *s, double queued_s, still_error *error);
/* Whether a radio should be keyed now. */
bool station_is_on_air(const station *s);
/* Whether station_speak() has anything but silence to give. */
bool station_has_more_to_say(const station *s);
/* As transmitter_read(), but gives nothing once `ahead_s` is queued. */
size_t station_speak(station *s, double ahead_s, void *block);

void station_clear(station *s);

#endif
