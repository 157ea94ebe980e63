#include <glob.h>
#include <limits.h>
#include <stdio.h>

#include "host/port/cards.h"
#include "host/port/uart.h"
#include "station/json.h"
#include "unit/cli/cli.h"

static bool print_card(const options *o, int number, const card_info *card, still_error *error)
{
    if (!o->json)
        return printf("  %2d  %s  (%d in, %d out, %d Hz%s%s)\n", number, card->name, card->inputs,
                      card->outputs, card->rate_hz, card->default_input ? ", default input" : "",
                      card->default_output ? ", default output" : "") > 0 ||
               FAIL(error, "standard output failed");
    buffer b = {0};
    json_open(&b, NULL, '{');
    json_text(&b, "kind", "card");
    json_card(&b, number, card);
    return json_print(&b, error);
}

static bool print_serial(const options *o, const struct sp_port *uart, still_error *error)
{
    const char *description = sp_get_port_description(uart);
    if (!o->json)
        return printf("  %s  (%s)\n", sp_get_port_name(uart), description ? description : "") > 0 ||
               FAIL(error, "standard output failed");
    buffer b = {0};
    json_open(&b, NULL, '{');
    json_text(&b, "kind", "serial");
    json_text(&b, "name", sp_get_port_name(uart));
    json_text(&b, "description", description);
    return json_print(&b, error);
}

/* sp_list_ports() opens each built-in port to see if it is there, which would key a transmitter. Its type
 * says so too. */
static struct sp_port *uart_at(const char *device)
{
    char path[PATH_MAX];
    const char *name = device + strlen("/sys/class/tty/");
    const int length = (int)strcspn(name, "/");
    snprintf(path, sizeof path, "/sys/class/tty/%.*s/type", length, name);
    FILE *type = fopen(path, "re");
    const bool absent = type && getc(type) == '0';
    if (type)
        fclose(type);
    struct sp_port *uart = NULL;
    snprintf(path, sizeof path, "/dev/%.*s", length, name);
    return !absent && sp_get_port_by_name(path, &uart) == SP_OK ? uart : NULL;
}

static exit_status run(const options *o)
{
    still_error error;
    if (!cards_begin(&error))
        return failed(&error);
    card_info card;
    bool printed = true;
    if (!o->json)
        puts(cards_describe(0, &card) ? "Sound cards:" : "Sound cards: none found");
    for (int n = 0; printed && cards_describe(n, &card); n++)
        printed = print_card(o, n, &card, &error);
    cards_end();
    glob_t found = {0};
    glob("/sys/class/tty/*/device", 0, NULL, &found);
    int listed = 0;
    for (size_t n = 0; printed && n < found.gl_pathc; n++) {
        struct sp_port *uart = uart_at(found.gl_pathv[n]);
        if (uart && !listed++ && !o->json)
            puts("Serial ports:");
        printed = !uart || print_serial(o, uart, &error);
        if (uart)
            sp_free_port(uart);
    }
    globfree(&found);
    if (!listed && !o->json)
        puts("Serial ports: none found");
    return printed ? EXIT_DONE : failed(&error);
}

const command devices_command = {.name = "devices",
                                 .usage = "[--json]",
                                 .summary = "List the sound cards and serial ports.",
                                 .options = "json",
                                 .examples = "  stillphone devices\n",
                                 .least_arguments = 0,
                                 .most_arguments = 0,
                                 .run = run};
