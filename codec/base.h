/* What every module needs: raising errors, allocating with a message, and a few one-line helpers. */
#ifndef CODEC_BASE_H
#define CODEC_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "codec/error.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof(__typeof__(*(array))[1])))
#define PRINTF_LIKE(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))
#define TAU 6.283185307179586

/* The failures that a caller treats in a way of their own. No caller reads an error's words. */
typedef enum {
    ERROR_OTHER,
    ERROR_OUT_OF_MEMORY,
    ERROR_NEEDS_A_LIMIT,   /* The picture is too large to go exactly. */
    ERROR_NEEDS_SOUND,     /* The mode cannot go over a serial line. */
    ERROR_NOT_A_PICTURE,   /* The file is empty, or something else, or of a format that is not read. */
    ERROR_PICTURE_REFUSED, /* A page's upload could not be opened, for whatever cause. */
    ERROR_NOTHING_FOUND,   /* A recording held no item. The advice, if any, says what it seems to hold. */
    ERROR_CODES,
} error_code;

/* The error then has ERROR_OTHER, and no advice. */
void error_set(still_error *error, const char *format, ...) PRINTF_LIKE(2);
/* Puts "name: " before what the error already says. */
void error_name(still_error *error, const char *name);
/* Takes that off again, if it is there. */
void error_drop_name(still_error *error, const char *name);
/* Goes on after what it already says. */
void error_add(still_error *error, const char *format, ...) PRINTF_LIKE(2);
/* Goes on with "; " and advice. A page leaves that out, so it may name options and commands. */
void error_advise(still_error *error, const char *advice);
void error_set_code(still_error *error, error_code code);
error_code error_code_of(const still_error *error);
/* The length of its text without the advice. */
size_t error_cause_length(const still_error *error);
/* The end of its text; empty if there is no advice. */
const char *error_advice(const still_error *error);

static inline bool failure(void)
{
    return false;
}
/* These set the error and are false, for `return FAIL(...)`. */
#define FAIL(...) (error_set(__VA_ARGS__), failure())
#define FAIL_AS(code, error, ...) (error_set(error, __VA_ARGS__), error_set_code(error, code), failure())

#define OUT_OF_MEMORY "out of memory"
static inline bool out_of_memory(still_error *error)
{
    return FAIL_AS(ERROR_OUT_OF_MEMORY, error, OUT_OF_MEMORY);
}

/* Zeroed memory, or NULL with the error set. */
void *allocate(size_t count, size_t size, still_error *error);

static inline int min_int(int a, int b)
{
    return a < b ? a : b;
}

static inline int max_int(int a, int b)
{
    return a > b ? a : b;
}

static inline int clamp_int(int value, int least, int most)
{
    return min_int(max_int(value, least), most);
}

static inline size_t min_size(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* These two are for inner loops. fminf() and fmaxf() are calls, which also keep a loop from being vectorised.
 */
static inline float min_float(float a, float b)
{
    return b < a ? b : a;
}

static inline float max_float(float a, float b)
{
    return b > a ? b : a;
}

/* NaN comes out as `least`. */
static inline double clamp(double value, double least, double most)
{
    return value > most ? most : value > least ? value : least;
}

static inline float clampf(float value, float least, float most)
{
    return value > most ? most : value > least ? value : least;
}

/* The nearest level from 0 to `white`. */
static inline uint8_t nearest_level(float value, int white)
{
    return (uint8_t)clampf(value + 0.5F, 0, (float)white);
}

static inline uint32_t little_endian(const uint8_t *bytes, int count)
{
    uint32_t value = 0;
    while (count--)
        value = value << 8 | bytes[count];
    return value;
}

static inline uint32_t big_endian(const uint8_t *bytes, int count)
{
    uint32_t value = 0;
    for (int i = 0; i < count; i++)
        value = value << 8 | bytes[i];
    return value;
}

#endif
