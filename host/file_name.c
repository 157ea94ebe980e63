#include "host/file_name.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

#include "codec/plain_text.h"
#include "host/system.h"

enum { MOST_TITLE_BYTES = 180, MOST_EXTENSION_BYTES = 16 };

/* A double click runs these on some system, even with no permission to execute. */
static const char *const runnable[] = {"apk", "bat", "cmd", "com", "command", "desktop", "exe", "hta",
                                       "jar", "lnk", "msi", "pif", "ps1",     "scr",     "vbs", "wsf"};

file_name file_name_of(const char *title, const char *extension)
{
    file_name f;
    const time_t now = time(NULL);
    struct tm local;
    const size_t length = strftime(f.stem, sizeof f.stem, "%Y%m%d-%H%M%S-", localtime_r(&now, &local));
    snprintf(f.stem + length, sizeof f.stem - length, "%.*s", (int)text_start_length(title, MOST_TITLE_BYTES),
             title);
    snprintf(f.extension, sizeof f.extension, "%s", extension);
    return f;
}

static bool is_runnable(const char *name)
{
    for (int i = 0; i < COUNT(runnable); i++)
        if (has_extension(name, runnable[i]))
            return true;
    return false;
}

/* Takes out what FAT and Windows forbid, or would drop from its end. */
static void make_portable(char *name)
{
    for (char *bad; (bad = strpbrk(name, "<>:\"|?*"));)
        *bad = '_';
    for (size_t length = strlen(name); length && strchr(". ", name[length - 1]);)
        name[--length] = 0;
}

/* Cuts the name at its last dot, and returns what followed that. */
static const char *cut_extension(char *name)
{
    char *dot = strrchr(name, '.');
    if (!dot || dot == name || strlen(dot + 1) > MOST_EXTENSION_BYTES)
        return "";
    *dot = 0;
    return dot + 1;
}

file_name file_name_for(const still_report *report)
{
    char name[sizeof report->name];
    snprintf(name, sizeof name, "%s", report->name);
    make_portable(name);
    if (report->kind == STILL_SEALED)
        return file_name_of("sealed", "age");
    if (report->kind == STILL_FILE && is_runnable(name))
        return file_name_of(name, "received");
    const char *extension = cut_extension(name);
    if (report->kind == STILL_FILE)
        return file_name_of(*name ? name : "file", extension);
    if (report->kind == STILL_TEXT)
        return file_name_of(*name ? name : "text", "txt");
    return file_name_of(*name ? name : report->mode, "png");
}
