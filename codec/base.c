#include "codec/base.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Programs allocate a still_error, and may initialise it with a bare string, so it can neither grow nor gain
 * a member. What else is known of it is kept in the last bytes of `text`, which the words never reach. */
typedef struct {
    uint16_t cause_length; /* 0 if there is no advice */
    uint8_t code;
} error_marks;

#define WORDS_ROOM (sizeof(still_error) - sizeof(error_marks))
#define AFTER_NAME ": "
#define BEFORE_ADVICE "; "

static error_marks marks_of(const still_error *error)
{
    error_marks marks;
    memcpy(&marks, error->text + WORDS_ROOM, sizeof marks);
    return marks;
}

static void set_marks(still_error *error, error_marks marks)
{
    memcpy(error->text + WORDS_ROOM, &marks, sizeof marks);
}

void error_set(still_error *error, const char *format, ...)
{
    if (!error)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->text, WORDS_ROOM, format, arguments);
    va_end(arguments);
    memset(error->text + WORDS_ROOM, 0, sizeof(error_marks));
}

/* Puts the name, if there is one, in the place of the first so many bytes. */
static void replace_name(still_error *error, size_t skipped, const char *name)
{
    const still_error before = *error;
    const int length = (int)(error_cause_length(&before) - skipped);
    error_set(error, "%s%s%.*s", name ? name : "", name ? AFTER_NAME : "", length, before.text + skipped);
    if (*error_advice(&before))
        error_advise(error, error_advice(&before));
    error_set_code(error, error_code_of(&before));
}

void error_name(still_error *error, const char *name)
{
    if (error)
        replace_name(error, 0, name);
}

void error_drop_name(still_error *error, const char *name)
{
    const size_t length = strlen(name) + strlen(AFTER_NAME);
    if (error && length <= error_cause_length(error) && strncmp(error->text, name, strlen(name)) == 0)
        replace_name(error, length, NULL);
}

void error_add(still_error *error, const char *format, ...)
{
    if (!error)
        return;
    const size_t length = min_size(strlen(error->text), WORDS_ROOM - 1);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->text + length, WORDS_ROOM - length, format, arguments);
    va_end(arguments);
}

void error_advise(still_error *error, const char *advice)
{
    if (!error)
        return;
    error_marks marks = marks_of(error);
    marks.cause_length = (uint16_t)error_cause_length(error);
    error_add(error, BEFORE_ADVICE "%s", advice);
    set_marks(error, marks);
}

void error_set_code(still_error *error, error_code code)
{
    if (!error)
        return;
    error_marks marks = marks_of(error);
    marks.code = (uint8_t)code;
    set_marks(error, marks);
}

error_code error_code_of(const still_error *error)
{
    const uint8_t code = marks_of(error).code;
    return code < ERROR_CODES ? (error_code)code : ERROR_OTHER;
}

size_t error_cause_length(const still_error *error)
{
    const size_t marked = marks_of(error).cause_length, whole = strlen(error->text);
    return marked ? min_size(marked, whole) : whole;
}

const char *error_advice(const still_error *error)
{
    const char *rest = error->text + error_cause_length(error);
    return rest + min_size(strlen(rest), strlen(BEFORE_ADVICE));
}

void *allocate(size_t count, size_t size, still_error *error)
{
    void *memory = calloc(count ? count : 1, size);
    if (!memory)
        out_of_memory(error);
    return memory;
}
