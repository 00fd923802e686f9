/* Users' files in a scratch folder, for the tests of the readers. */
#ifndef TESTS_UNIT_SUPPORT_STUDY_FILES_H
#define TESTS_UNIT_SUPPORT_STUDY_FILES_H

#include "study/study.h"

/* cmocka's set-up and tear-down of a group: its tests run inside an empty folder. */
int enter_scratch_folder(void **state);
int leave_scratch_folder(void **state);

void put_file(const char *path, const char *text);
/* Loads the text as s.yaml, which must be sound. */
study_spec *sound_study(const char *text);
/* Expects a fault of the input whose message holds `part`, and clears it. */
void expect_fault(GError **error, const char *part);

#endif
