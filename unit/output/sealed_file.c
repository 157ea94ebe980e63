#include "unit/output/sealed_file.h"

#include "host/contents.h"
#include "host/input.h"
#include "host/path.h"
#include "rx/parcel_reader.h"
#include "unit/cli/cli.h"

bool is_sealed_file(const char *path)
{
    input *in = path_kind_of(path) == PATH_FILE ? input_open(path, (stopper){0}, NULL) : NULL;
    const bool is_sealed = in && input_starts_with(in, AGE_INTRO);
    input_close(in);
    return is_sealed;
}

exit_status sealed_file_open(const char *path, const char *passphrase, still_rx_handler *handler, void *user)
{
    if (!passphrase) {
        warn("%s: it is sealed; give its passphrase with --private or --passphrase-file", path);
        return EXIT_SEALED;
    }
    still_error error;
    buffer file = {0};
    if (!contents_read(path, SEALED_FILE_MOST_BYTES, &file, &error))
        return failed(&error);
    const still_report sealed = report_of_sealed_file(&file);
    const age_result result = unseal(&sealed, passphrase, AGE_MOST_FILE_WORK, handler, user, &error);
    buffer_free(&file);
    if (result == AGE_OPENED)
        return EXIT_DONE;
    warn("%s: %s", path, error.text);
    return result == AGE_WRONG_PASSPHRASE ? EXIT_SEALED : EXIT_FAILED;
}
