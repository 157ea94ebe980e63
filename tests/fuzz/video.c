/* YUV4MPEG2, and anything else as composite video. */
#include "tests/fuzz/fuzz.h"

#include "tx/source.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    char path[32];
    const int fd = as_file(bytes, size, path);
    const still_source_options options = {
        {16, size % 3 ? 12 : 400, size % 2 ? 3 : 1}, (still_window)(size % 5 % 3), STILL_U8, 2.5e6};
    still_source *source = still_source_open(path, &options, &(still_error){""});
    for (const still_picture *picture;
         source && still_source_next(source, &picture, &(still_error){""}) && picture;)
        check_picture(picture);
    still_source_close(source);
    close(fd);
    return 0;
}
