/* The name under which a received item is saved. A stranger may have chosen a part of it.
 *
 * It begins with the local time. So it is never hidden, never an option, and never a name that some program
 * would act on, such as Makefile. */
#ifndef HOST_FILE_NAME_H
#define HOST_FILE_NAME_H

#include "rx/rx.h"

typedef struct {
    char stem[240];
    char extension[32]; /* without its dot; it may be empty */
} file_name;

/* `title` is ours. */
file_name file_name_of(const char *title, const char *extension);
file_name file_name_for(const still_report *report);

#endif
