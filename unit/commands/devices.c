#include <stdio.h>

#include "host/port/cards.h"
#include "host/port/uart.h"
#include "unit/cli/cli.h"
#include "station/json.h"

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
    struct sp_port **uarts = NULL;
    const bool any = sp_list_ports(&uarts) == SP_OK && uarts[0];
    if (!o->json)
        puts(any ? "Serial ports:" : "Serial ports: none found");
    for (int n = 0; printed && any && uarts[n]; n++)
        printed = print_serial(o, uarts[n], &error);
    if (uarts)
        sp_free_port_list(uarts);
    return printed ? EXIT_DONE : failed(&error);
}

const command devices_command = {
    "devices", "[--json]", "List the sound cards and serial ports.", "json", "  stillphone devices\n", 0,
    0,         run};
