/* The telephone as the page's worker sees it: a station, what is being composed, and the device's sound at
 * its own rate.
 *
 * Text and pixels that a call gives are valid until the next call. After a false, phone_error() has the
 * cause. */
#ifndef WEB_GLUE_PHONE_H
#define WEB_GLUE_PHONE_H

#include "station/composition.h"
#include "station/status.h"
#include "station/voice_message.h"
#include "web/glue/export.h"
#include "web/glue/page_port.h"

typedef struct {
    settings staged;
    composition composition;
    page_port device, file, saved;
    driver live, recording; /* on the first two, each with a station of its own */
    voice_message message;  /* on the third */
    station *orderer;       /* the station that gave the latest order for a size, or NULL */
    int found;              /* items in the recording */
    buffer given;           /* what the latest call gave */
    still_error error;
} phone;

bool phone_create_stations(phone *p);
driver_coder phone_coder(phone *p);
/* Adds the picture as RGBA. It may be NULL. */
void add_pixels(buffer *out, const still_picture *picture);

/* Empties what the last call gave, for this one to fill. */
static inline buffer *phone_giving(phone *p)
{
    buffer_free(&p->given);
    return &p->given;
}

#endif
