/* What a user has before them at one unit: its station and gallery, the settings, and the picture to go out.
 * Any thread may make these calls. Changes may take seconds and wait for each other; looking never waits. */
#ifndef UNIT_PANEL_DESK_H
#define UNIT_PANEL_DESK_H

#include <pthread.h>

#include "unit/station/station.h"

typedef struct {
    const char *mode;
    double level_db, snr_db, seconds;
    char caption[STILL_CAPTION_BYTES + 1];
    still_shape wish;
    card_choice cards;
} settings;

/* Whether the mode takes a size, colour, a time limit and a caption. */
bool settings_are_coded(const settings *s);

typedef struct {
    const char *key, *value;
} pair;

typedef struct {
    const options *o;
    gallery *gallery;
    station *station;
    wire *wire;               /* that it sends on, in the demonstration */
    pthread_mutex_t changing; /* over these two, and held by whoever changes the rest */
    buffer file;              /* as it was given; empty for the test card */
    parcel ready;
    pthread_mutex_t lock;
    settings settings;
    still_picture *picture;
    double seconds;
    unsigned version;
} desk;

/* The wires are NULL but in the demonstration. */
desk *desk_open(const options *o, const char *folder, wire *out, wire *in, still_error *error);
/* These change all or nothing. An empty file is the test card; one that is taken is left empty. */
bool desk_set_picture(desk *d, buffer *file, still_error *error);
bool desk_change(desk *d, const pair *changes, int count, still_error *error);
bool desk_send(desk *d, still_error *error);
bool desk_make_wav(desk *d, buffer *out, still_error *error);
/* False if a picture was lost. */
bool desk_close(desk *d);

#endif
