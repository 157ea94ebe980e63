#include "codec/seal/passphrase.h"
#include "unit/cli/choices.h"
#include "unit/cli/cli.h"
#include "unit/cli/privacy.h"
#include "unit/cli/telephone.h"
#include "unit/output/dial.h"
#include "unit/output/prepare.h"
#include "unit/output/transmit.h"

static exit_status play(const options *o, const port_request *request, const prepared *all)
{
    still_error error;
    ptt *key = o->ptt ? ptt_open(o->ptt, console_descriptor(CONSOLE_ERROR), &error) : NULL;
    if (o->ptt && !key)
        return failed(&error);
    const bool sent = transmit(o, request, key, all, &error);
    ptt_close(key);
    return sent || interrupted() ? EXIT_DONE : failed(&error);
}

static bool check_content(const options *o, still_error *error)
{
    static const char *const of_form[] = {"photo", "sharpen", "bytes", "size", "bits", "colour", "fit"};
    const bool has_pictures = o->argument_count && !o->as_file;
    if (!o->argument_count && (!o->text || o->as_file))
        return FAIL(error, "usage: stillphone send %s", send_command.usage);
    if (o->settings.every_s > 0 &&
        (o->argument_count != 1 || o->text || o->as_file || o->settings.keep_place))
        return FAIL(error,
                    "--every takes one webcam, film or picture file, and no --text, --file or --keep-place");
    if (!o->call && (o->sip_account || o->timeout_s > 0))
        return FAIL(error, "--sip-account and --timeout go with --call");
    if (o->count && !(o->settings.every_s > 0))
        return FAIL(error, "--count goes with --every");
    if (!has_pictures && (o->settings.document || o->settings.keep_place))
        return FAIL(error, "--document and --keep-place are for pictures, not for --text or --file");
    if (!has_pictures && crop_is_set(&o->crop))
        return FAIL(error, "--crop is for a picture, and does not go with --text or --file");
    for (int i = 0; i < COUNT(of_form); i++)
        if (settings_have(&o->settings, of_form[i]) && (!has_pictures || o->settings.document))
            return FAIL(error, "--%s is for a picture, and does not go with %s", of_form[i],
                        has_pictures ? "--document" : "--text or --file");
    return true;
}

/* Whether the user has left out -o, as in `send photo.jpg call.wav`. */
static bool lacks_output_option(const options *o)
{
    static const char *const extensions[] = {"wav", "flac", "m4a", "opus", "mp3", "ogg", "aiff", "au", "raw"};
    if (o->output || o->as_file || o->argument_count < (o->text ? 1 : 2))
        return false;
    const char *last = o->arguments[o->argument_count - 1];
    bool sound = false;
    for (int i = 0; i < COUNT(extensions); i++)
        sound |= has_extension(last, extensions[i]);
    if (!sound)
        return false;
    options uncropped = *o;
    uncropped.crop = (crop){0};
    still_picture *video =
        load_picture(&uncropped, last, (still_shape){0}, NULL, NULL); /* a WAV may be composite */
    still_picture_destroy(video);
    return !video;
}

static exit_status run(const options *o)
{
    still_error error;
    plan p;
    port_request request;
    if (!check_content(o, &error) || !choose_plan(o, &p, &error) || !telephone_check(o, o->output, &error) ||
        !choose_port(o, o->output, true, &request, &error) || !keying_check(o, request.kind, &error))
        return misused("%s", error.text);
    if (lacks_output_option(o)) {
        warn("%s is no picture; did you mean -o %s?", o->arguments[o->argument_count - 1],
             o->arguments[o->argument_count - 1]);
        return EXIT_FAILED;
    }
    buffer passphrase;
    prepared all = {0};
    exit_status status = privacy_get_passphrase(o, true, &passphrase);
    p.request.settings.passphrase = passphrase_or_null(&passphrase);
    if (!status)
        status = prepare_all(o, &p, &all);
    if (!status && o->settings.photo && !o->settings.mode && strcmp(p.name, ANY_MODE) == 0 && !o->serial)
        note(o, "for a calling app, or a phone that removes noise, give --mode auto");
    catch_interruptions();
    if (!status)
        status = o->call ? dial_and_send(o, &all, passphrase_or_null(&passphrase)) : play(o, &request, &all);
    prepared_clear(&all);
    passphrase_forget(&passphrase);
    /* Ctrl-C is the ordinary end of a call that goes on sharpening what it has delivered. */
    if (status || !o->call || !o->settings.sharpen)
        die_if_interrupted();
    return status;
}

const command send_command = {
    .name = "send",
    .usage =
        "[NAME...] [--text WORDS] [-o SOUND | --device NAME | --serial PORT | --call ADDRESS] [OPTION...]",
    .summary =
        "Send pictures, pages, a text or files as sound, or pictures over a serial port.\n"
        "A picture is a file (JPEG, HEIC, PNG and others), the word testcard, a webcam, or video as capture "
        "takes it.\n"
        "Several share one sound. With no port named, the default sound card plays it.\n"
        "With no --mode, a call is in auto. Texts, files, pages, private things and live pictures go in "
        "voice.\n"
        "Other pictures, and all on a serial port, go in classic; or in any, if an option such as --photo,\n"
        "--caption or --size asks for more than classic has.",
    .options =
        "mode/send photo text file document private output/sound caption device | "
        "passphrase-file crop keep-place every count/every call timeout/ringing sip-account serial baud "
        "data-bits rate/send raw level sharpen bytes seconds repeat fit size bits colour video-rate format "
        "window skip quiet " RADIO_OPTIONS,
    .examples = "  stillphone send photo.jpg --mode auto -o call.wav\n"
                "  stillphone send --text 'The bridge is closed; we are safe'\n"
                "  stillphone send form.jpg --document --private\n"
                "  stillphone send list.csv report.txt --file --mode any\n"
                "  stillphone send photo.jpg --photo --call sip:friend@example.org\n"
                "  stillphone send /dev/video0 --every 3\n"
                "  stillphone send testcard --serial /dev/ttyUSB0\n",
    .least_arguments = 0,
    .most_arguments = 10000,
    .run = run};
