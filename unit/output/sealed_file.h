/* Opens an age file that `receive` is given in place of a recording. */
#ifndef UNIT_OUTPUT_SEALED_FILE_H
#define UNIT_OUTPUT_SEALED_FILE_H

#include "rx/rx.h"
#include "unit/cli/options.h"

bool is_sealed_file(const char *path);
/* The handler is given what was inside. On failure it has said why. `passphrase` may be NULL. */
exit_status sealed_file_open(const char *path, const char *passphrase, still_rx_handler *handler, void *user);

#endif
