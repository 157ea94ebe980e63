#include "unit/cli/option_table.h"

#include <stdio.h>
#include <stdlib.h>

#include "codec/spelling.h"
#include "codec/television.h"

static int name_length(const option_row *row)
{
    return (int)strcspn(row->name, "/");
}

/* Reads up to `most` numbers with one of `separators` between them. Returns how many, or 0 if it is not that.
 */
static int read_numbers(const char *text, const char *separators, double *numbers, int most)
{
    for (int count = 0; count < most;) {
        char *end;
        numbers[count] = strtod(text, &end);
        if (end == text || !isfinite(numbers[count++]) || (*end && !strchr(separators, *end)))
            return 0;
        if (!*end)
            return count;
        text = end + 1;
    }
    return 0;
}

static bool take_choice(const char *words, const char *text, void *field)
{
    for (int index = 1; *words; index++, words += *words == '|') {
        const size_t length = strcspn(words, "|");
        if (strlen(text) == length && strncmp(words, text, length) == 0) {
            memcpy(field, &index, sizeof index);
            return true;
        }
        words += length;
    }
    return false;
}

static bool take_preset(const char *text, sim_settings *line)
{
    const char *name;
    for (int i = 0; (name = sim_preset(i, line)); i++)
        if (strcmp(name, text) == 0)
            return true;
    return false;
}

static bool take_numbers(const option_row *row, const char *text, void *field)
{
    double n[3] = {0};
    const int count = read_numbers(text, ":,", n, 3);
    if (!count || n[0] < row->least || n[0] > row->most)
        return false;
    sim_spans *spans = field;
    switch (row->kind) {
    case TAKES_RATE:
    case TAKES_WHOLE:
        *(int *)field = (int)n[0];
        return count == 1 && n[0] == floor(n[0]);
    case TAKES_SEED:
        *(uint64_t *)field = (uint64_t)n[0];
        return count == 1 && n[0] == floor(n[0]);
    case TAKES_SWEEP:
        *(sweep *)field = (sweep){.from = n[0], .to = n[count > 1], .step = count == 2 ? 1 : n[2]};
        return !strchr(text, ',') && (count == 1 || (strchr(row->value, ':') && n[1] >= n[0] &&
                                                     n[1] <= row->most && (count == 2 || n[2] >= 0.05)));
    case TAKES_ECHO:
        ((sim_settings *)field)->echo_ms = n[0];
        ((sim_settings *)field)->echo_db = n[1];
        return count == 2 && n[1] <= 20;
    case TAKES_SPAN:
        if (count != 2 || n[1] <= 0 || spans->count == SIM_MOST_SPANS)
            return false;
        spans->at[spans->count].start_s = n[0];
        spans->at[spans->count++].seconds = n[1];
        return true;
    default:
        *(double *)field = n[0];
        return count == 1;
    }
}

static bool take_setting(const option_row *row, const char *text, settings *s, still_error *error)
{
    char option[32];
    snprintf(option, sizeof option, "--%.*s", name_length(row), row->name);
    if (text && !*text)
        return FAIL(error, "%s takes %s, not ''", option, row->value);
    if (settings_set(s, option + 2, text ? text : "true", error))
        return true;
    error_name(error, option);
    return false;
}

static bool take(const option_row *row, const char *text, options *o, still_error *error)
{
    if (row->kind == TAKES_SETTING)
        return take_setting(row, text, &o->settings, error);
    void *field = (char *)o + row->offset;
    o->line_given |= option_is_of_line(row);
    if (!text) { /* the option TAKES_NOTHING */
        *(bool *)field = true;
        return true;
    }
    bool taken;
    if (row->kind == TAKES_TEXT)
        taken = *(*(const char **)field = text) != 0;
    else if (row->kind == TAKES_CHOICE)
        taken = take_choice(row->value, text, field);
    else if (row->kind == TAKES_PRESET)
        taken = take_preset(text, field);
    else if (row->kind == TAKES_CROP)
        taken = crop_parse(text, field);
    else
        taken = take_numbers(row, text, field);
    if (row->kind == TAKES_RATE && o->rate_hz >= TV_LEAST_RATE_HZ) {
        o->video_rate_hz = o->rate_hz;
        o->rate_hz = 0;
    }
    char range[64] = "";
    if (row->most > row->least)
        snprintf(range, sizeof range, ", from %.10g to %.10g", row->least, row->most);
    return taken || FAIL(error, "--%.*s takes %s%s, not '%.80s' (%s)", name_length(row), row->name,
                         row->value, range, text, row->help);
}

static bool refuse_unknown(const command *c, const char *word, still_error *error)
{
    spelling guess = {.word = word + strspn(word, "-")};
    const option_row *row;
    for (int i = 0; (row = option_of(c, i)); i++)
        spelling_offer(&guess, row->name);
    error_set(error, "%s has no option %.80s; ", c->name, word);
    error_add(error, *guess.meant ? "did you mean --%s?" : "`stillphone %s --help-all` lists them",
              *guess.meant ? guess.meant : c->name);
    return false;
}

/* A preset is taken in a first pass, so that the other options change it wherever they stand. */
static bool parse_pass(const command *c, int argc, char **argv, bool presets, options *o, still_error *error)
{
    bool ended = false;
    for (int i = 1; i < argc; i++) {
        char *word = argv[i];
        if (!ended && strcmp(word, "--") == 0) {
            ended = true;
        } else if (ended || word[0] != '-' || !word[1]) {
            if (!presets)
                o->arguments[o->argument_count++] = word;
        } else {
            const option_row *row = option_named(c, word);
            if (!row)
                return refuse_unknown(c, word, error);
            const char *equals = strchr(word, '='), *text = word[1] == 'o' ? (word[2] ? word + 2 : NULL)
                                                            : equals       ? equals + 1
                                                                           : NULL;
            if (!row->value ? text != NULL : !text && !(text = argv[++i]))
                return FAIL(error, "%.*s takes %s", (int)strcspn(word, "="), word,
                            row->value ? row->value : "no value");
            if ((row->kind == TAKES_PRESET) == presets && !take(row, text, o, error))
                return false;
        }
    }
    return true;
}

static bool refuse_arguments(const command *c, const options *o, still_error *error)
{
    error_set(error, "usage: stillphone %s %s", c->name, c->usage);
    if (o->argument_count == c->most_arguments + 1 && !o->output && option_named(c, "-o"))
        error_add(error, "; did you mean -o %s?", o->arguments[c->most_arguments]);
    return false;
}

bool options_parse(const command *c, int argc, char **argv, options *o, still_error *error)
{
    *o = (options){.arguments = argv,
                   .port = 1991,
                   .ptt_lead_s = NAN,
                   .ptt_tail_s = NAN,
                   .hold_s = 2,
                   .sms_every_s = 300,
                   .sms_retry_s = 600,
                   .signal_db = NAN,
                   .snr = {.from = NAN, .to = NAN, .step = NAN},
                   .line = sim_clean()};
    if (!parse_pass(c, argc, argv, true, o, error) || !parse_pass(c, argc, argv, false, o, error))
        return false;
    if (o->argument_count < c->least_arguments || o->argument_count > c->most_arguments)
        return refuse_arguments(c, o, error);
    if (!isnan(o->snr.from))
        o->line.snr_db = o->snr.from;
    if (crop_is_set(&o->crop) && !o->settings.shape.fit)
        o->settings.shape.fit = STILL_FIT_PAD; /* The user has chosen the edges, so none is cut off. */
    return true;
}
