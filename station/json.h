/* Writes JSON objects into a buffer. Commas look after themselves. A NULL key is an element of an array. */
#ifndef STATION_JSON_H
#define STATION_JSON_H

#include "codec/buffer.h"
#include "codec/pixels.h"
#include "rx/rx.h"

/* `bracket` is '{' or '['. */
void json_open(buffer *b, const char *key, char bracket);
void json_close(buffer *b, char bracket);
/* NULL is null. Bytes that are not UTF-8 become U+FFFD. */
void json_text(buffer *b, const char *key, const char *text);
/* NaN and infinity are null. */
void json_number(buffer *b, const char *key, double number);
void json_rounded(buffer *b, const char *key, double number, int decimals);
void json_bool(buffer *b, const char *key, bool truth);

/* "picture", "text", "file" or "sealed". */
const char *kind_name(still_kind kind);
/* The keys of a received item, and of a comparison. */
void json_report(buffer *b, const still_report *report, const char *file);
void json_difference(buffer *b, const difference *d);
/* The keys of a refusal: `error` is all its words, which end in its `advice`, and `code` is its kind. */
void json_error(buffer *b, const still_error *error);

#endif
