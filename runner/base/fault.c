#include "base/fault.h"

#include "base/interrupt.h"

#include <errno.h>

void fault_set(GError **error, fault_kind kind, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const GQuark domain = g_quark_from_static_string("tailrank");
    g_propagate_error(error, g_error_new_valist(domain, (int)kind, format, arguments));
    va_end(arguments);
}

bool fault_from_errno(GError **error, const char *verb, const char *path) {
    return FAULT(error, FAULT_SYSTEM, "cannot %s %s: %s", verb, path, g_strerror(errno));
}

bool fault_check(tr_status status, GError **error) {
    if (status == TR_OK) {
        return true;
    }
    if ((error && *error) || !interrupt_check(error)) {
        return false;
    }
    return FAULT(error, status == TR_INVALID ? FAULT_INPUT : FAULT_SYSTEM, "%s",
                 tr_error_message());
}
