#include "store/models.h"

#include "base/console.h"

#include <inttypes.h>

/* The migration leaves this note on each model. It goes when the model is first used as itself. */
#define UNTOUCHED_NOTE "format 1"

static bool tell_of_change(database *db, const model_identity *identity, int64_t model,
                           GError **error) {
    g_autoptr(sql_rows) last = database_query(
        db,
        "SELECT id, coalesce(version, fingerprint), inputs = (SELECT inputs FROM models WHERE id = "
        "?1), (SELECT count(*) FROM runs WHERE model = models.id AND status = 'ok') FROM models "
        "WHERE id IN (SELECT model FROM runs WHERE status = 'ok') ORDER BY used DESC LIMIT 1",
        SQL_VALUES(SQL_INTEGER(model)), error);
    if (!database_next(last, error) || sqlite3_column_int64(last, 0) == model) {
        return !*error;
    }
    const char *version = database_text(last, 1);
    const int64_t count = sqlite3_column_int64(last, 3);
    if (!sqlite3_column_int(last, 2)) {
        console_note("The model's inputs have changed: its %" PRId64
                     " earlier runs are kept, but not used.",
                     count);
        return true;
    }
    g_autofree char *change =
        identity->spelling && g_strcmp0(version, identity->earlier_fingerprint) == 0
            ? g_strdup_printf("The model's deck is now written differently (%s)",
                              identity->spelling)
            : g_strdup("The model has changed");
    console_note("%s: its %" PRId64 " earlier runs are kept, but not used. If the change is "
                 "harmless, set `version: \"%s\"` under `model` to use them.",
                 change, count, version);
    return true;
}

static bool forget_untouched(database *db, int64_t model, GError **error) {
    return database_ask(db, "DELETE FROM notes WHERE model = ? AND key = '" UNTOUCHED_NOTE "'",
                        SQL_VALUES(SQL_INTEGER(model)), NULL, error);
}

/* A version stands for the model that has it, or whose fingerprint it is. A new version goes to the
 * stored model whose contents are today's, unless that has one already. */
bool models_select(database *db, const study_spec *study, const model_identity *identity,
                   int64_t *model, GError **error) {
    g_autofree const char **names = g_new(const char *, study->inputs.model_count);
    for (size_t i = 0; i < study->inputs.model_count; i++) {
        names[i] = study->inputs.of_model[i]->name;
    }
    g_autofree char *inputs = database_join(names, study->inputs.model_count);
    const sql_value keys[] = {
        SQL_TEXT(inputs), SQL_TEXT(identity->fingerprint), SQL_TEXT(study->model.version),
        SQL_TEXT(identity->allows_stand_in ? identity->earlier_fingerprint : NULL)};
    enum {
        KNOWN,
        NEWLY_NAMED,
        STAND_IN,
        NEW,
        STEPS
    };
    static const char *const steps[STEPS] = {
        [KNOWN] = "SELECT id FROM models WHERE inputs = ?1 AND (version = ?3 OR fingerprint = "
                  "coalesce(?3, ?2)) ORDER BY used DESC",
        [NEWLY_NAMED] = "UPDATE models SET version = ?3 WHERE inputs = ?1 AND fingerprint = ?2 AND "
                        "version IS NULL RETURNING id",
        [STAND_IN] =
            "SELECT id FROM models JOIN notes ON model = id WHERE inputs = ?1 AND ?3 IS NULL "
            "AND fingerprint = ?4 AND key = '" UNTOUCHED_NOTE "'",
        [NEW] =
            "INSERT INTO models (inputs, fingerprint, version) VALUES (?1, ?2, ?3) RETURNING id"};
    *model = 0;
    for (size_t step = 0; step < STEPS && *model == 0; step++) {
        if (!database_ask(db, steps[step], keys, model, error) ||
            (step != STAND_IN && !forget_untouched(db, *model, error))) {
            return false;
        }
    }
    return tell_of_change(db, identity, *model, error) &&
           database_ask(db,
                        "UPDATE models SET used = (SELECT max(used) + 1 FROM models) WHERE id = ?",
                        SQL_VALUES(SQL_INTEGER(*model)), NULL, error);
}

bool models_is_stand_in(database *db, int64_t model) {
    g_autofree char *note = models_note(db, model, UNTOUCHED_NOTE);
    return note != NULL;
}

bool models_settle_stand_in(database *db, int64_t model, const char *fingerprint, GError **error) {
    const sql_value values[] = {SQL_TEXT(fingerprint), SQL_INTEGER(model)};
    return database_begin(db, true, error) &&
           database_end(
               db,
               database_ask(db,
                            "UPDATE models SET fingerprint = coalesce(?, fingerprint) WHERE id = ?",
                            values, NULL, error) &&
                   forget_untouched(db, model, error),
               error);
}

static char *ask_text(database *db, const char *sql, const sql_value *values) {
    g_autoptr(GError) ignored = NULL;
    g_autoptr(sql_rows) row = database_query(db, sql, values, &ignored);
    return database_next(row, &ignored) ? g_strdup(database_text(row, 0)) : NULL;
}

char *models_version(database *db, int64_t model) {
    return ask_text(db, "SELECT coalesce(version, fingerprint) FROM models WHERE id = ?",
                    SQL_VALUES(SQL_INTEGER(model)));
}

char *models_note(database *db, int64_t model, const char *key) {
    return ask_text(db, "SELECT text FROM notes WHERE model = ? AND key = ?",
                    SQL_VALUES(SQL_INTEGER(model), SQL_TEXT(key)));
}

bool models_set_note(database *db, int64_t model, const char *key, const char *text,
                     GError **error) {
    const sql_value values[] = {SQL_INTEGER(model), SQL_TEXT(key), SQL_TEXT(text)};
    return database_begin(db, true, error) &&
           database_end(db,
                        database_ask(db, "INSERT OR REPLACE INTO notes VALUES (?, ?, ?)", values,
                                     NULL, error),
                        error);
}
