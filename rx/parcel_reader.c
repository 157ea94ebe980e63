#include "rx/parcel_reader.h"

#include <limits.h>
#include <math.h>
#include <string.h>

#include "codec/parcel.h"
#include "codec/picture/message.h"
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

typedef struct {
    bool is_open;
    parcel parcel;
    message_reader message;
    still_picture *page;
} opened_parcel;

static bool open_body(opened_parcel *p)
{
    const buffer *body = &p->parcel.body;
    switch (p->parcel.type) {
    case PARCEL_PICTURE:
        message_read(&p->message, body->bytes, body->size, body->size, LONG_MAX);
        return p->message.verified;
    case PARCEL_PAGE:
        p->page = page_decode(body->bytes, body->size);
        return p->page != NULL;
    default:
        return true;
    }
}

static payload_result read_parcel(void *state, const uint8_t *payload, size_t known, size_t length)
{
    opened_parcel *p = state;
    if (known < length)
        return PAYLOAD_UNCHANGED;
    p->is_open = parcel_read(payload, length, &p->parcel) && open_body(p);
    return p->is_open ? PAYLOAD_VERIFIED : PAYLOAD_CORRUPT;
}

static void describe_parcel(const void *state, still_report *report)
{
    const opened_parcel *p = state;
    const buffer *body = &p->parcel.body;
    report->kind = p->is_open ? STILL_PICTURE : STILL_FILE;
    if (!p->is_open)
        return;
    report_take_details(report, &p->parcel.details);
    switch (p->parcel.type) {
    case PARCEL_PICTURE:
        report_take_details(report, &p->message.details);
        report->picture = p->message.picture;
        report->lossy = p->message.lossy;
        break;
    case PARCEL_PAGE:
        report->picture = p->page;
        break;
    case PARCEL_TEXT:
        give_bytes(body, text_is_utf8(buffer_text(body), body->size) ? STILL_TEXT : STILL_FILE, report);
        break;
    case PARCEL_FILE:
        give_bytes(body, STILL_FILE, report);
        break;
    }
}

static void clear_parcel(void *state)
{
    opened_parcel *p = state;
    buffer_free(&p->parcel.body);
    message_reader_clear(&p->message);
    still_picture_destroy(p->page);
    *p = (opened_parcel){0};
}

const payload_reader parcel_reader = {
    .size = sizeof(opened_parcel), .read = read_parcel, .describe = describe_parcel, .clear = clear_parcel};

/* The state is a buffer for the age file. */
static payload_result read_sealed(void *file, const uint8_t *payload, size_t known, size_t length)
{
    if (known < length)
        return PAYLOAD_UNCHANGED;
    if (age_unpack(payload, length, file))
        return PAYLOAD_VERIFIED;
    buffer_free(file);
    return PAYLOAD_CORRUPT;
}

static void describe_sealed(const void *state, still_report *report)
{
    const buffer *file = state;
    report->kind = STILL_SEALED;
    report->is_private = true;
    if (file->size)
        give_bytes(file, STILL_SEALED, report);
}

static void clear_sealed(void *file)
{
    buffer_free(file);
}

const payload_reader sealed_reader = {
    .size = sizeof(buffer), .read = read_sealed, .describe = describe_sealed, .clear = clear_sealed};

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
    opened_parcel inside = {0};
    still_report opened = *sealed;
    opened.bytes = NULL;
    opened.size = 0;
    opened.remark[0] = 0;
    opened.is_private = true;
    const bool is_parcel = plain->size >= mark && memcmp(plain->bytes, PARCEL_MARK, mark) == 0;
    if (is_parcel) {
        read_parcel(&inside, plain->bytes + mark, plain->size - mark, plain->size - mark);
        describe_parcel(&inside, &opened);
    } else {
        give_bytes(plain, STILL_FILE, &opened);
    }
    const bool makes_sense = !is_parcel || inside.is_open;
    if (makes_sense)
        handler(user, &opened);
    clear_parcel(&inside);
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
