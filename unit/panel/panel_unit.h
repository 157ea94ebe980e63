/* What a user has before them at one unit: its station and gallery, the settings, and the picture to go out.
 * Any thread may make these calls. Changes may take seconds and wait for each other; looking never waits. */
#ifndef UNIT_PANEL_PANEL_UNIT_H
#define UNIT_PANEL_PANEL_UNIT_H

#include "host/gallery.h"
#include "host/preferences.h"
#include "host/thread.h"
#include "station/composition.h"
#include "unit/live/live_station.h"
#include "unit/output/saver.h"
#include "unit/panel/draft.h"
#include "unit/panel/playback.h"

/* What the page can set besides how to send. */
typedef struct {
    card_choice cards;
    bool cards_given; /* by an option or a route */
    double snr_db;    /* of the demonstration's line */
} line_settings;

typedef struct {
    const options *o;
    const char *preferences; /* the name of the file that has the page's settings */
    gallery *gallery;
    saver saver; /* announces what the gallery has saved */
    live_station *station;
    playback *playback;
    sip_agent *agent; /* NULL unless its line is SIP */
    wire *wire;       /* In the demonstration, the unit sends on this. */
    mutex *changing;  /* over these four, and held by whoever changes the rest */
    buffer file;      /* as it was given; empty for the test card */
    draft draft;
    composition composition;
    bool greeted; /* a page has been opened */
    mutex *lock;
    line_settings line;
    draft_view view; /* with a picture of its own */
} panel_unit;

typedef struct {
    bool remember; /* for the next time that the program runs */
    bool later;    /* The draft is coded when it is sent, and not now. */
} change_manner;

/* The line of a unit with those options, which always listens. */
plan_line panel_unit_line(const options *o);
panel_unit *panel_unit_open(const options *o, const char *folder, const char *preferences_name,
                            given_line line, still_error *error);
/* These change all or nothing. An empty file is the test card; one that is taken is left empty. */
bool panel_unit_set_picture(panel_unit *u, buffer *file, still_error *error);
bool panel_unit_change(panel_unit *u, const pair *changes, int count, change_manner how, still_error *error);
/* A page has been opened. The first time, what options and routes have left unset becomes as the page last
 * had it, and else Photo. A script that opens no page so keeps the defaults of the command line. */
void panel_unit_greet(panel_unit *u);
/* Gives the picture in a file, or the test card if that is empty. The user data is the buffer. */
still_picture *panel_load_picture(const void *file, still_shape shape, still_error *error);
bool panel_unit_send(panel_unit *u, still_error *error);
bool panel_unit_make_wav(panel_unit *u, buffer *out, still_error *error);
/* Saves what has arrived. One thread calls it, every GALLERY_WORK_SECONDS. */
void panel_unit_work(panel_unit *u);
/* False if a picture was lost. */
bool panel_unit_close(panel_unit *u);

#endif
