/* Work on a report that is not part of the public interface. */
#ifndef RX_REPORT_H
#define RX_REPORT_H

#include "codec/details.h"
#include "rx/rx.h"

/* Makes *kept a copy with a picture and bytes of its own. It starts zeroed, or is an earlier copy. On failure
 * it is zeroed. */
bool report_keep(still_report *kept, const still_report *report);
void report_clear(still_report *kept);

/* Fills in the name, the caption, the place and, if they have one, the number. */
void report_take_details(still_report *report, const details *d);
/* Whether there is anything in it to save. */
bool report_has_content(const still_report *report);
/* Whether a front end is to save it now. */
bool report_is_to_keep(const still_report *report);
/* The length of the payload that has this identity. */
size_t identity_length(uint64_t identity);
uint64_t identity_of(size_t length, uint32_t id);

#endif
