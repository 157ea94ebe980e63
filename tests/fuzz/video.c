/* YUV4MPEG2, and anything else as composite video. */
#include "tests/fuzz/fuzz.h"

#include "tx/source.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    char path[32];
    const int fd = as_file(bytes, size, path);
    const still_source_options options = {
        .shape = {.width = 16, .height = size % 3 ? 12 : 400, .channels = size % 2 ? 3 : 1},
        .window = (still_window)(size % 5 % 3),
        .samples = STILL_U8,
        .rate_hz = 2.5e6};
    still_source *source = still_source_open(path, &options, &(still_error){.text = ""});
    for (const still_picture *picture;
         source && still_source_next(source, &picture, &(still_error){.text = ""}) && picture;)
        check_picture(picture);
    still_source_close(source);
    close(fd);
    return 0;
}
