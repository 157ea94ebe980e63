#include <stdio.h>

#include "host/port/cards.h"
#include "host/port/uart.h"
#include "station/json.h"
#include "unit/cli/cli.h"

enum { MOST_UARTS = 1024 };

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
    struct sp_port *uarts[MOST_UARTS];
    const int listed = uart_list(uarts, MOST_UARTS);
    if (!o->json)
        puts(listed ? "Serial ports:" : "Serial ports: none found");
    for (int n = 0; n < listed; n++) {
        printed = printed && print_serial(o, uarts[n], &error);
        sp_free_port(uarts[n]);
    }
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
