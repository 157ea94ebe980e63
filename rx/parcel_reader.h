/* Opens parcels and sealed items, which show nothing until all of them has come. */
#ifndef RX_PARCEL_READER_H
#define RX_PARCEL_READER_H

#include "codec/item.h"
#include "codec/seal/age.h"
#include "rx/payload_reader.h"

enum { SEALED_FILE_MOST_BYTES = ITEM_MOST_BYTES + 100 }; /* a payload, with its header unpacked */

/* The report that an age file would have had from a line. It borrows the file. */
still_report report_of_sealed_file(const buffer *file);
/* As still_unseal(), with a limit to the work factor. */
age_result unseal(const still_report *sealed, const char *passphrase, int most_work,
                  still_rx_handler *handler, void *user, still_error *error);

#endif
