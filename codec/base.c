#include "codec/base.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void error_set(still_error *error, const char *format, ...)
{
    if (!error)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->text, sizeof error->text, format, arguments);
    va_end(arguments);
}

void error_name(still_error *error, const char *name)
{
    if (!error)
        return;
    const still_error cause = *error;
    error_set(error, "%s: %s", name, cause.text);
}

void error_add(still_error *error, const char *format, ...)
{
    if (!error)
        return;
    const size_t length = strlen(error->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->text + length, sizeof error->text - length, format, arguments);
    va_end(arguments);
}

bool error_says(const still_error *error, const char *phrase)
{
    return strstr(error->text, phrase) != NULL;
}

void *allocate(size_t count, size_t size, still_error *error)
{
    void *memory = calloc(count ? count : 1, size);
    if (!memory)
        error_set(error, OUT_OF_MEMORY);
    return memory;
}
