/* Sound files, through to the receivers. */
#include "tests/fuzz/fuzz.h"

#include <stdlib.h>

#include "codec/checksum.h"
#include "host/port/port.h"
#include "station/driver.h"

/* The receivers take a hundred times as long as the reader, so they get one file of so many. */
enum { LISTENING_SHARE = 64 };

static void listen_to(port *p)
{
    driver d = {.station = station_create(&(station_options){.arriving = check_report}, NULL), .in = p};
    if (d.station && driver_start(&d, 0, NULL))
        while (driver_step(&d, NULL) == DRIVER_RUNNING && d.seconds < 20)
            continue;
    driver_stop(&d);
    station_destroy(d.station);
}

static void read_through(port *p)
{
    float frames[16384];
    for (int reads = 0; reads < 100 && port_read(p, frames, (size_t)(COUNT(frames) / p->channels), NULL) >= 0;
         reads++)
        continue;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    char path[32];
    if (size < 4 || memcmp(bytes, "RIFF", 4) != 0)
        return 0;                      /* the other formats are joins.c's */
    setenv("PATH", "/nonexistent", 1); /* Starting ffmpeg for each broken header would take all the time. */
    const int fd = as_file(bytes, size, path);
    port *p = port_open(&(port_request){.kind = PORT_FILE, .name = path}, NULL);
    if (p && p->channels < 3 && checksum(bytes, size) % LISTENING_SHARE == 0)
        listen_to(p);
    else if (p)
        read_through(p);
    port_close(p, false, NULL);
    close(fd);
    return 0;
}
