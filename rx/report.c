#include "rx/report.h"

#include <stdlib.h>
#include <string.h>

#include "codec/fast/packet.h"
#include "codec/pixels.h"
#include "codec/plain_text.h"

bool report_keep(still_report *kept, const still_report *report)
{
    still_picture *picture = (still_picture *)kept->picture;
    free((void *)kept->bytes);
    uint8_t *bytes = report->bytes ? allocate(report->size + 1, 1, NULL) : NULL;
    if (bytes)
        memcpy(bytes, report->bytes, report->size);
    if (!report->picture || !picture_keep(&picture, report->picture, NULL)) {
        still_picture_destroy(picture);
        picture = NULL;
    }
    *kept = *report;
    kept->picture = picture;
    kept->bytes = bytes;
    if ((picture || !report->picture) && (bytes || !report->bytes))
        return true;
    report_clear(kept);
    return false;
}

void report_clear(still_report *kept)
{
    still_picture_destroy((still_picture *)kept->picture);
    free((void *)kept->bytes);
    *kept = (still_report){0};
}

void report_take_details(still_report *report, const details *d)
{
    memcpy(report->whole_caption, d->caption, sizeof report->whole_caption);
    memcpy(report->caption, d->caption, sizeof report->caption);
    report->caption[text_start_length(d->caption, STILL_CAPTION_BYTES)] = 0;
    memcpy(report->name, d->name, sizeof report->name);
    memcpy(report->callsign, d->callsign, sizeof d->callsign);
    report->is_live |= d->is_live;
    report->place = d->place;
    if (d->size.photograph && !report->ladder.photograph) {
        report->ladder.photograph = d->size.photograph;
        report->ladder.is_last = d->size.is_last;
    }
    if (d->of) {
        report->number = d->number;
        report->of = d->of;
    }
}

bool report_has_content(const still_report *report)
{
    return report->picture || report->bytes;
}

bool report_is_to_keep(const still_report *report)
{
    return report_has_content(report) && (report->final || report->ladder.is_new);
}

/* Only what every format has of an id counts, so that an item keeps its identity from one to another. */
uint64_t identity_of(size_t length, uint32_t id)
{
    return (uint64_t)length * PACKET_IDS + id % PACKET_IDS;
}

size_t identity_length(uint64_t identity)
{
    return (size_t)(identity / PACKET_IDS);
}
