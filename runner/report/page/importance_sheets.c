#include "report/page/importance_sheets.h"

#include "analysis/importance/importance.h"
#include "analysis/results/rows.h"
#include "report/labels.h"

#include <math.h>

enum {
    SUMMARY_EVENTS = 8,
    SUMMARY_NAMES = 4
};

/* The summary leaves out inputs and modes with a smaller part. */
static const double NOTABLE = 0.02;

static numeral percentage(double fraction) {
    numeral made;
    g_snprintf(made.text, sizeof made.text, "%s%%",
               numeral_decimals(100 * fraction, fraction < 0.0095 ? 1 : 0).text);
    return isnan(fraction) ? numeral_decimals(fraction, 0) : made;
}

static void note_source(sheet *table, const reliability_row *answer) {
    if (!is_ok(answer) || answer->evidence == EVIDENCE_CONTRADICTED) {
        sheet_note(table, "These figures rest on an estimate that is %s, and are no surer than it.",
                   is_ok(answer) ? evidence_name(answer->evidence) : status_name(answer->status));
    }
}

static void note_regions(sheet *table, const event_importance *event, const char *label) {
    if (event->is_diffuse) {
        sheet_note(table,
                   "%s fails in many directions, so no one set of design values describes it. "
                   "Those given are of one failure.",
                   label);
    } else if (has_several_regions(event)) {
        sheet_note(table,
                   "%s has %u separate failure regions. The design values in importance.csv are "
                   "those of the most probable, which holds %s; regions.csv has them all.",
                   label, event->regions->len,
                   percentage(g_array_index(event->regions, failure_region, 0).share).text);
    }
}

static void note_point(sheet *table, const event_importance *event, const failure_region *region) {
    g_autofree char *source = estimate_label(event->answer);
    if (region->kind == TR_POINT_DESIGN) {
        sheet_note(table, "The design values are the most probable failure (%s).", source);
    } else if (region->kind == TR_POINT_CENTRE) {
        sheet_note(table,
                   "The design values lie on the line from the medians to the mean of the failed "
                   "points (%s). Sampling gives each α a standard error of at least %s.",
                   source, numeral_digits(region->alpha_error, 1).text);
    } else {
        sheet_note(table, "The design values are the most probable of the failed points (%s).",
                   source);
    }
}

static void put_design_value(sheet *table, const design_value *value, bool with_importance) {
    const study_input *input = value->input;
    g_autofree char *label = label_with_unit(input->name, input->unit);
    sheet_add_row(table, label);
    if (with_importance) {
        sheet_put(table, "", "Importance", percentage(value->importance).text);
    }
    sheet_put(table, "", "α", numeral_decimals(value->alpha, 2).text);
    sheet_put(table, "", "Design value", numeral_digits(value->design_value, 4).text);
    if (!isnan(input->characteristic)) {
        sheet_put(table, "", "Characteristic", numeral_digits(input->characteristic, 4).text);
        sheet_put(table, "", "Partial factor", numeral_decimals(value->partial_factor, 2).text);
    }
    if (input->field) {
        sheet_note(table, "A field counts as one input, and its design value is its mean over "
                          "its points.");
    }
}

void importance_sheets(const report_data *found, GPtrArray *sheets) {
    FOR_EACH(event_importance, event, found->results->importance) {
        if (event->regions->len == 0) {
            continue;
        }
        const failure_region *region = &g_array_index(event->regions, failure_region, 0);
        g_autofree char *label = event_label(found->study, event->answer->event);
        sheet *table = sheets_add(sheets, "Input", "Importance and design values for %s", label);
        bool has_factor = false;
        FOR_EACH(design_value, value, region->values) {
            put_design_value(table, value, true);
            has_factor |= !isnan(value->input->characteristic);
        }
        note_source(table, event->answer);
        note_regions(table, event, label);
        sheet_note(table,
                   "α is positive for a resistance and negative for a load, as in EN 1990, and the "
                   "importance is its square%s. %s",
                   has_several_regions(event) ? ", averaged over the regions" : "",
                   has_factor ? "The partial factors are those of this design at its own β."
                              : "An input with a `fractile` also gets a partial factor.");
        note_point(table, event, region);
    }
}

void region_sheets(const report_data *found, GPtrArray *sheets) {
    FOR_EACH(event_importance, event, found->results->importance) {
        if (!has_several_regions(event)) {
            continue;
        }
        g_autofree char *label = event_label(found->study, event->answer->event);
        FOR_EACH(failure_region, region, event->regions) {
            sheet *table = sheets_add(sheets, "Input", "Region %zu of %s, with %s of the failures",
                                      INDEX_IN(failure_region, region, event->regions) + 1, label,
                                      percentage(region->share).text);
            FOR_EACH(design_value, value, region->values) {
                put_design_value(table, value, false);
            }
        }
    }
}

static void put_mode(sheet *table, const event_importance *event, const failure_mode *mode) {
    const bool unseen = mode->resolution > 0;
    const double pf = unseen ? mode->resolution * event->answer->estimate.pf : mode->pf;
    g_autofree char *probability =
        g_strconcat(unseen ? "< " : "", numeral_scientific(pf).text, NULL);
    sheet_add_row(table, numeral_count(INDEX_IN(failure_mode, mode, event->modes) + 1).text);
    sheet_put_text(table, "Limit state", mode->formula);
    sheet_put(table, "", PF_SYMBOL, probability);
    sheet_put(table, "", "β", numeral_decimals(tr_reliability_index(mode->pf), 2).text);
    sheet_put(table, "", "Share", percentage(mode->share).text);
    if (isnan(mode->share)) {
        sheet_note(table, "The modes' shares need a sample of failures, and the answer has none.");
    } else {
        sheet_note(table,
                   "A share is the probability that the mode fails when the system does. Modes "
                   "can fail together, so the shares may add up to more than 100%%. Only the "
                   "system's probability has an interval: a mode with a small share is roughly "
                   "known.");
    }
}

void mode_sheets(const report_data *found, GPtrArray *sheets) {
    FOR_EACH(event_importance, event, found->results->importance) {
        g_autofree char *label = event_label(found->study, event->answer->event);
        sheet *table = sheets_add(sheets, "Mode", "Failure modes of %s", label);
        table->style = SHEET_PROSE;
        note_source(table, event->answer);
        FOR_EACH(failure_mode, mode, event->modes) {
            put_mode(table, event, mode);
        }
    }
}

static char *list_drivers(const event_importance *event) {
    g_autoptr(GArray) values = design_values_by_importance(event);
    GString *text = g_string_new(NULL);
    for (guint i = 0; i < MIN(values->len, SUMMARY_NAMES); i++) {
        const design_value *value = &g_array_index(values, design_value, i);
        if (i == 0 ? value->importance > 0 : value->importance >= NOTABLE) {
            g_string_append_printf(text, "%s%s %s", i > 0 ? ", " : "", value->input->name,
                                   percentage(value->importance).text);
        }
    }
    return g_string_free(text, FALSE);
}

static char *list_modes(const event_importance *event) {
    GString *text = g_string_new(NULL);
    size_t listed = 0;
    FOR_EACH(failure_mode, mode, event->modes) {
        if (mode->share >= NOTABLE && listed++ < SUMMARY_NAMES) {
            g_string_append_printf(text, "%s%zu: %s", text->len > 0 ? ", " : "",
                                   INDEX_IN(failure_mode, mode, event->modes) + 1,
                                   percentage(mode->share).text);
        }
    }
    g_string_append(text, listed > SUMMARY_NAMES ? ", …" : "");
    return g_string_free(text, FALSE);
}

void importance_summary(const report_data *found, GPtrArray *sheets) {
    sheet *table = sheets_add(sheets, "Event", "What drives the failures");
    FOR_EACH(event_importance, event, found->results->importance) {
        if (event->regions->len == 0) {
            continue;
        }
        g_autofree char *drivers = list_drivers(event);
        g_autofree char *modes = list_modes(event);
        g_autofree char *label = event_label(found->study, event->answer->event);
        if (table->rows->len == SUMMARY_EVENTS) {
            sheet_note(table, "The report has the rest.");
        } else if (*drivers) {
            sheet_add_row(table, label);
            sheet_put_text(table, "Inputs by importance", drivers);
            if (*modes) {
                sheet_put_text(table, "Modes", modes);
            }
            note_regions(table, event, label);
        }
    }
}
