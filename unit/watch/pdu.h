/* A text message as the SMS-SUBMIT of 3GPP TS 23.040: in the 7-bit alphabet of TS 23.038 if it can be, else
 * in UCS-2. */
#ifndef UNIT_WATCH_PDU_H
#define UNIT_WATCH_PDU_H

#include "codec/buffer.h"

/* Appends it in hexadecimal, after the 00 that asks for the phone's own message centre. One message holds 160
 * characters of 7 bits, or 70 others. */
bool pdu_write(const char *number, const char *text, buffer *hex, still_error *error);

#endif
