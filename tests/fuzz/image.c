/* Picture files, and the label in a received one. */
#include "tests/fuzz/fuzz.h"

#include "host/image/image.h"
#include "host/image/label.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    still_picture *picture = image_decode(
        bytes, size,
        &(still_shape){
            .width = 16, .height = 12, .channels = size % 2 ? 3 : 1, .bits = 6, .fit = (still_fit)(size % 4)},
        &(still_error){.text = ""});
    check_picture(picture);
    still_picture_destroy(picture);
    label_read(bytes, size, &(label){0});
    return 0;
}
