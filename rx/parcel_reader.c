#include "rx/parcel_reader.h"

#include <limits.h>
#include <math.h>
#include <string.h>

#include "codec/picture/page_coder.h"
#include "codec/plain_text.h"
#include "codec/seal/passphrase.h"
#include "rx/report.h"

static void give_bytes(const buffer *content, still_kind kind, still_report *report)
{
    report->kind = kind;
    report->bytes = (const uint8_t *)buffer_text(content);
    report->size = content->size;
}

static bool read_picture(parcel_reader *r, still_report *report)
{
    const buffer *body = &r->parcel.body;
    message_read(&r->message, body->bytes, body->size, body->size, LONG_MAX);
    if (!r->message.verified)
        return false;
    report_take_details(report, &r->message.details);
    report->picture = r->message.picture;
    report->lossy = r->message.lossy;
    return true;
}

static bool read_parcel(parcel_reader *r, const uint8_t *bytes, size_t size, still_report *report)
{
    if (!parcel_read(bytes, size, &r->parcel))
        return false;
    const buffer *body = &r->parcel.body;
    report_take_details(report, &r->parcel.details);
    report->kind = STILL_PICTURE;
    switch (r->parcel.type) {
    case PARCEL_PICTURE:
        return read_picture(r, report);
    case PARCEL_PAGE:
        report->picture = r->page = page_decode(body->bytes, body->size);
        return r->page != NULL;
    case PARCEL_TEXT:
        give_bytes(body, text_is_utf8(buffer_text(body), body->size) ? STILL_TEXT : STILL_FILE, report);
        return true;
    default:
        give_bytes(body, STILL_FILE, report);
        return true;
    }
}

bool parcel_reader_read(parcel_reader *r, item_form form, const uint8_t *payload, size_t size,
                        still_report *report)
{
    if (form == ITEM_PARCEL)
        return read_parcel(r, payload, size, report);
    if (!age_unpack(payload, size, &r->sealed))
        return false;
    give_bytes(&r->sealed, STILL_SEALED, report);
    return true;
}

void parcel_reader_clear(parcel_reader *r)
{
    buffer_free(&r->parcel.body);
    message_reader_clear(&r->message);
    still_picture_destroy(r->page);
    buffer_free(&r->sealed);
    *r = (parcel_reader){0};
}

still_report report_of_sealed_file(const buffer *file)
{
    still_report report = {
        .mode = "age", .final = true, .complete = true, .verified = true, .progress = 1, .is_private = true};
    report.seconds = report.start_seconds = report.snr_db = report.shift_hz = report.clock_ppm = NAN;
    give_bytes(file, STILL_SEALED, &report);
    return report;
}

/* What another program has sealed is a file. */
static bool report_opened(const still_report *sealed, const buffer *plain, still_rx_handler *handler,
                          void *user)
{
    const size_t mark = strlen(PARCEL_MARK);
    parcel_reader reader = {0};
    still_report opened = *sealed;
    opened.bytes = NULL;
    opened.size = 0;
    opened.remark[0] = 0;
    opened.is_private = true;
    bool makes_sense = true;
    if (plain->size >= mark && memcmp(plain->bytes, PARCEL_MARK, mark) == 0)
        makes_sense = read_parcel(&reader, plain->bytes + mark, plain->size - mark, &opened);
    else
        give_bytes(plain, STILL_FILE, &opened);
    if (makes_sense)
        handler(user, &opened);
    parcel_reader_clear(&reader);
    return makes_sense;
}

age_result unseal(const still_report *sealed, const char *passphrase, int most_work,
                  still_rx_handler *handler, void *user, still_error *error)
{
    buffer words, plain = {0};
    if (!passphrase_tidy(passphrase, &words, error))
        return AGE_WRONG_PASSPHRASE;
    age_result result = age_open(sealed->bytes, sealed->size, &words, most_work, &plain, error);
    passphrase_forget(&words);
    if (result == AGE_OPENED && !report_opened(sealed, &plain, handler, user)) {
        error_set(error, "the passphrase is right, but what is inside needs a newer stillphone");
        result = AGE_UNREADABLE;
    }
    buffer_free(&plain);
    return result;
}

bool still_unseal(const still_report *sealed, const char *passphrase, still_rx_handler *handler, void *user,
                  still_error *error)
{
    if (sealed->kind != STILL_SEALED || !sealed->bytes || !passphrase || !handler)
        return FAIL(error, "unsealing takes a whole sealed item, a passphrase and a handler");
    /* A program that was built with an earlier release has a shorter report. */
    still_report known = {0};
    memcpy(&known, sealed, offsetof(still_report, is_poor) + sizeof known.is_poor);
    return unseal(&known, passphrase, AGE_WORK, handler, user, error) == AGE_OPENED;
}
