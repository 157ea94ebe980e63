/* Sound files that are not plain WAV: finding where they are joined, and reading on. There is no ffmpeg to be
 * found. */
#include "tests/fuzz/fuzz.h"

#include "host/port/port.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    char path[32];
    setenv("PATH", "/nonexistent", 1);
    const int fd = as_file(bytes, size, path);
    port *p = port_open(&(port_request){.kind = PORT_FILE, .name = path}, NULL);
    float frames[400 * PORT_MOST_CHANNELS];
    for (int blocks = 0; p && blocks < 200 && port_read(p, frames, 400, NULL) >= 0; blocks++)
        continue;
    port_close(p, false, NULL);
    close(fd);
    return 0;
}
