/* What a user has before them at one unit: its station and gallery, the settings, and the picture to go out.
 * Any thread may make these calls. Changes may take seconds and wait for each other; looking never waits. */
#ifndef UNIT_PANEL_PANEL_UNIT_H
#define UNIT_PANEL_PANEL_UNIT_H

#include <pthread.h>

#include "host/gallery.h"
#include "unit/live/live_station.h"
#include "unit/output/saver.h"

typedef struct {
    settings sending;
    card_choice cards;
    double snr_db; /* of the demonstration's line */
} unit_settings;

typedef struct {
    const char *key, *value;
} pair;

typedef struct {
    const options *o;
    gallery *gallery;
    saver saver; /* announces what the gallery has saved */
    live_station *station;
    wire *wire;               /* that it sends on, in the demonstration */
    pthread_mutex_t changing; /* over these two, and held by whoever changes the rest */
    buffer file;              /* as it was given; empty for the test card */
    outgoing ready;
    pthread_mutex_t lock;
    unit_settings settings;
    still_picture *picture;
    double seconds;
    unsigned version;
} panel_unit;

/* The wires are NULL but in the demonstration. */
panel_unit *panel_unit_open(const options *o, const char *folder, wire *out, wire *in, still_error *error);
/* These change all or nothing. An empty file is the test card; one that is taken is left empty. */
bool panel_unit_set_picture(panel_unit *u, buffer *file, still_error *error);
bool panel_unit_change(panel_unit *u, const pair *changes, int count, still_error *error);
bool panel_unit_send(panel_unit *u, still_error *error);
bool panel_unit_make_wav(panel_unit *u, buffer *out, still_error *error);
/* Saves what has arrived. One thread calls it, every GALLERY_WORK_SECONDS. */
void panel_unit_work(panel_unit *u);
/* False if a picture was lost. */
bool panel_unit_close(panel_unit *u);

#endif
