/* Requests to the panel: lines of method, path, Host, Origin, a key and a value, and then the body. */
#include "tests/fuzz/fuzz.h"

#include "unit/panel/routes.h"

static panel *running_panel(void)
{
    static options o = {.quiet = true, .settings.mode = "robot8bw"};
    static panel p;
    if (!p.units[0]) {
        setenv("XDG_CONFIG_HOME", "/dev/null", 1); /* so that nothing is remembered */
        o.line = sim_clean();
        wire *w = wire_create(&o.line, NULL);
        p.units[0] = panel_unit_open(&o, "gallery", "fuzz.conf", (given_line){.out = w, .in = w}, NULL);
    }
    return &p;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    buffer text = {0};
    buffer_add(&text, bytes, size);
    char *rest = (char *)text.bytes, *lines[6];
    for (int i = 0; i < COUNT(lines); i++)
        lines[i] = strsep(&rest, "\n");
    if (rest && strcmp(lines[4], "size") != 0) { /* a large picture is only slower */
        request q = {.method = lines[0],
                     .path = lines[1],
                     .host = lines[2],
                     .origin = *lines[3] ? lines[3] : NULL,
                     .fetch_site = NULL,
                     .arguments = {{lines[4], lines[5]}},
                     .argument_count = 1};
        buffer_add(&q.body, rest, size - (size_t)(rest - buffer_text(&text)));
        reply r = {0};
        const http_site site = panel_site(running_panel());
        if (site.admit(&q, &r))
            site.answer(site.user, &q, &r);
        if (r.from_file)
            close(r.fd);
        buffer_free(&r.body);
        buffer_free(&q.body);
    }
    buffer_free(&text);
    return 0;
}
