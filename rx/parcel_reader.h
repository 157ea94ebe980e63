/* Opens parcels and sealed items, which show nothing until all of them has come. */
#ifndef RX_PARCEL_READER_H
#define RX_PARCEL_READER_H

#include "codec/item.h"
#include "codec/parcel.h"
#include "codec/picture/message.h"
#include "codec/seal/age.h"
#include "rx/rx.h"

enum { SEALED_FILE_MOST_BYTES = ITEM_MOST_BYTES + 100 }; /* a payload, with its header unpacked */

/* It holds what a report points to. It starts zeroed. */
typedef struct {
    parcel parcel;
    message_reader message;
    still_picture *page;
    buffer sealed;
} parcel_reader;

/* Fills in the report's kind and content from a whole payload, which is not trusted. False if that makes no
 * sense, as when a later version has made it. */
bool parcel_reader_read(parcel_reader *r, item_form form, const uint8_t *payload, size_t size,
                        still_report *report);
void parcel_reader_clear(parcel_reader *r);

/* The report that an age file would have had from a line. It borrows the file. */
still_report report_of_sealed_file(const buffer *file);
/* As still_unseal(), with a limit to the work factor. */
age_result unseal(const still_report *sealed, const char *passphrase, int most_work,
                  still_rx_handler *handler, void *user, still_error *error);

#endif
