/* Reading a file or a pipe, with a look at its first bytes before choosing who parses it. "-" is standard
 * input. A wait on a pipe ends, as if the input had, when the stopper asks. */
#ifndef HOST_INPUT_H
#define HOST_INPUT_H

#include "host/system.h"

enum { INPUT_PEEK_MOST = 65536 };

#define STANDARD_INPUT "standard input"

typedef struct {
    const char *name; /* for messages */
    int fd;
    int64_t size;     /* of a regular file; -1 for a pipe or device */
    int64_t position; /* bytes consumed */
    int failure;      /* the errno that ended the input, or 0 */
    stopper stop;
    size_t head, tail;
    uint8_t ahead[INPUT_PEEK_MOST];
} input;

input *input_open(const char *path, stopper stop, still_error *error);
/* It works on a copy of the descriptor. */
input *input_of_descriptor(int fd, const char *name, stopper stop, still_error *error);
/* Returns the next bytes without consuming them, and lowers *count if the input ends first. */
const uint8_t *input_peek(input *in, size_t *count);
bool input_starts_with(input *in, const char *text);
/* Reads all `count` bytes unless the input ends. NULL for `bytes` discards them. */
size_t input_read(input *in, void *bytes, size_t count);
/* False, with the error set, if the input ended because reading failed. */
bool input_check(const input *in, still_error *error);
void input_close(input *in);

#endif
