#include <limits.h>
#include <stdio.h>

#include "codec/seal/passphrase.h"
#include "station/json.h"
#include "unit/cli/choices.h"
#include "unit/cli/cli.h"
#include "unit/cli/privacy.h"
#include "unit/cli/telephone.h"
#include "unit/output/stamp.h"
#include "unit/panel/routes.h"

/* `far` is the options of the second unit, which has no monitor. */
static bool open_demo(const options *o, const options *far, const char *folder, wire *wires[2], panel *p,
                      still_error *error)
{
    for (int i = 0; i < 2; i++) {
        sim_settings line = o->line;
        line.seed += (uint64_t)i;
        if (!(wires[i] = wire_create(&line, error)))
            return false;
    }
    for (int i = 0; i < 2; i++) {
        char path[PATH_BYTES];
        snprintf(path, sizeof path, "%s%s%c", folder, folder[strlen(folder) - 1] == '/' ? "" : "/", 'a' + i);
        if (!(p->units[i] = panel_unit_open(i ? far : o, path, i ? "demo-b.conf" : "demo-a.conf",
                                            (given_line){.out = wires[i], .in = wires[!i]}, error)))
            return false;
    }
    return true;
}

static bool announce(const options *o, int port_number, bool output_taken, still_error *error)
{
    char url[40];
    snprintf(url, sizeof url, "http://127.0.0.1:%d/", port_number);
    if (!o->json) {
        fprintf(output_taken ? stderr : stdout, "The front panel is at %s (Ctrl-C stops the unit)\n", url);
        fflush(stdout);
        return true;
    }
    buffer json = {0};
    json_open(&json, NULL, '{');
    json_text(&json, "url", url);
    return json_print(&json, error);
}

static bool is_output_taken(const options *o)
{
    return o->monitor && strcmp(o->monitor, "-") == 0;
}

static exit_status check_options(const options *o)
{
    still_error error;
    port_request line;
    if (!choose_port(o, NULL, false, &line, &error) || !telephone_check(o, NULL, &error) ||
        !stamp_check(o, &error) || !keying_check(o, o->demo ? PORT_FILE : line.kind, &error))
        return misused("%s", error.text);
    if (SEVERAL_OF(o->demo, o->device || o->input_device, o->serial != NULL))
        return misused("choose one of --demo, sound cards and --serial");
    if (!o->demo && (o->line_given || !isnan(o->snr.from)))
        return misused("the simulated line's options go with --demo");
    if (o->json && is_output_taken(o))
        return misused("--json and --monitor - cannot share standard output");
    if (o->exec_all && !o->exec)
        return misused("--exec-all goes with --exec");
    const plan_request first = {.settings.mode = o->settings.mode, .is_sealed = true};
    if (privacy_is_wanted(o) && !plan_make(&(plan){0}, &first, panel_unit_line(o), &error))
        return misused("%s", error.text);
    return EXIT_DONE;
}

static exit_status serve(const options *o)
{
    still_error error;
    catch_interruptions();
    exit_status status = EXIT_DONE;
    sip_agent *agent = telephone_is_wanted(o) ? telephone_open(o, TELEPHONE_DIALS, &status) : NULL;
    if (status)
        return status;
    if (agent && o->answer)
        note(o, "listening on sip:%s", sip_agent_status(agent).address);
    if ((o->ptt || o->vox_s > 0) && !o->listen_only)
        warn("this unit will transmit by itself, with no callsign, whenever a sender in auto asks it for an "
             "answer; "
             "--listen-only prevents that");
    const char *folder = o->output ? o->output : "gallery";
    options far = *o;
    far.monitor = NULL;
    panel p = {0};
    wire *wires[2] = {0};
    int port_number = o->port;
    http_server *s = http_open(&port_number, &error);
    const bool started =
        s &&
        (o->demo ? open_demo(o, &far, folder, wires, &p, &error)
                 : (p.units[0] = panel_unit_open(o, folder, "unit.conf", (given_line){.agent = agent},
                                                 &error)) != NULL) &&
        http_start(s, panel_site(&p), &error) && announce(o, port_number, is_output_taken(o), &error);
    while (started && !interrupted()) {
        for (int i = 0; i < 2 && p.units[i]; i++)
            panel_unit_work(p.units[i]);
        sleep_seconds(GALLERY_WORK_SECONDS);
    }
    http_close(s);
    bool kept = true;
    for (int i = 0; i < 2; i++)
        kept &= panel_unit_close(p.units[i]);
    for (int i = 0; i < 2; i++)
        wire_destroy(wires[i]);
    sip_agent_close(agent);
    if (!started)
        return failed(&error);
    return kept ? EXIT_DONE : EXIT_FAILED;
}

static exit_status run(const options *o)
{
    buffer passphrase = {0};
    exit_status status = check_options(o);
    if (!status)
        status = privacy_get_passphrase(o, true, &passphrase);
    options with_passphrase = *o;
    with_passphrase.settings.passphrase = passphrase_or_null(&passphrase);
    if (!status)
        status = serve(&with_passphrase);
    passphrase_forget(&passphrase);
    return status;
}

const command unit_command = {
    .name = "unit",
    .usage = "[--device NAME | --serial PORT | --answer | --demo] [--port N] [OPTION...]",
    .summary = "Be the telephone: always listen, and send from a page in your browser.\n"
               "It prints the page's address, which only this computer can reach.",
    .options = "demo device output/gallery port | answer listen sip-account call-limit data-bits "
               "input-device serial "
               "baud rate mode/unit level seconds caption fit "
               "size colour exec exec-all json quiet monitor screen standard video-rate snr LINE photo bytes "
               "private passphrase-file listen-only rigctld " RADIO_OPTIONS,
    .examples = "  stillphone unit --demo\n"
                "  stillphone unit --device USB -o pictures/\n",
    .least_arguments = 0,
    .most_arguments = 0,
    .run = run};
