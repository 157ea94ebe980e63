/* Sound files, through to the receivers. */
#include "tests/fuzz/fuzz.h"

#include "host/port/port.h"
#include "station/driver.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    char path[32];
    if (size < 4 || memcmp(bytes, "RIFF", 4) != 0)
        return 0; /* the other formats are joins.c's */
    const int fd = as_file(bytes, size, path);
    port *p = port_open(&(port_request){.kind = PORT_FILE, .name = path}, NULL);
    driver d = {.station = station_create(&(station_options){.arriving = check_report}, NULL), .in = p};
    if (p && p->channels < 3 && d.station && driver_start(&d, 0, NULL))
        while (driver_step(&d, NULL) == DRIVER_RUNNING && d.seconds < 20)
            continue;
    driver_stop(&d);
    station_destroy(d.station);
    port_close(p, false, NULL);
    close(fd);
    return 0;
}
