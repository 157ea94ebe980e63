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

void error_set(still_error *error, const char *format, ...) PRINTF_LIKE(2);
/* Puts "name: " before what the error already says. */
void error_name(still_error *error, const char *name);
/* Goes on after what it already says. */
void error_add(still_error *error, const char *format, ...) PRINTF_LIKE(2);
static inline bool failure(void)
{
    return false;
}
/* Sets the error and is false, for `return FAIL(...)`. */
#define FAIL(...) (error_set(__VA_ARGS__), failure())

#define OUT_OF_MEMORY "out of memory"
/* Whether the error holds a phrase such as that one. */
bool error_says(const still_error *error, const char *phrase);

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
