/* Sound files, through to the receivers. */
#include "tests/fuzz/fuzz.h"

#include "host/port/port_receiver.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    char path[32];
    if (size < 4 || memcmp(bytes, "RIFF", 4) != 0)
        return 0; /* the other formats are joins.c's */
    const int fd = as_file(bytes, size, path);
    port *p = port_open(&(port_request){.kind = PORT_FILE, .name = path}, NULL);
    port_receiver e = {0};
    if (p && p->channels < 3 && port_receiver_open(&e, p, check_report, NULL, NULL)) {
        while (port_receiver_listen(&e, NULL) >= 0 && e.seconds < 20)
            continue;
        port_receiver_finish(&e);
    }
    port_receiver_close(&e);
    port_close(p, false, NULL);
    close(fd);
    return 0;
}
