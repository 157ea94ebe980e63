/* The telephone as the page's worker sees it: a station, its draft, and the device's sound at its own rate.
 *
 * Text and pixels that a call gives are valid until the next call. After a false, phone_error() has the
 * cause. */
#ifndef WEB_GLUE_PHONE_H
#define WEB_GLUE_PHONE_H

#include "station/driver.h"
#include "station/status.h"
#include "web/glue/export.h"
#include "web/glue/page_port.h"

typedef struct {
    draft draft;
    settings staged;
    still_picture *chosen; /* NULL for the test card */
    page_port device, file;
    driver live, recording; /* on those two, each with a station of its own */
    int found;              /* pictures in the recording */
    buffer given;           /* what the latest call gave */
    still_error error;
} phone;

bool phone_create_stations(phone *p);

/* Empties what the last call gave, for this one to fill. */
static inline buffer *phone_giving(phone *p)
{
    buffer_free(&p->given);
    return &p->given;
}

#endif
