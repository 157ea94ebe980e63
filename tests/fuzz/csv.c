/* The tables that samples/scope reads. */
#include "tests/fuzz/fuzz.h"

#include "samples/scope/traces.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    traces t = {0};
    FILE *file = size ? fmemopen((void *)bytes, size, "r") : NULL;
    if (file) {
        traces_read_csv(&t, file, &(still_error){.text = ""});
        fclose(file);
    }
    free(t.samples);
    return 0;
}
