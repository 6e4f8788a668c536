/* The logger of FMI 2 is variadic, like printf. This formats the message, and hands it on as FMI 3 would. */

#include <stdarg.h>
#include <stdio.h>

/* The first field of `Logbook` in log.rs. */
typedef void (*Receiver)(void *logbook, int status, const char *category, const char *message);

void devs_fmi_log(void *logbook, const char *instance, int status, const char *category, const char *format, ...) {
    char message[4096];
    va_list arguments;
    (void)instance;
    if (!logbook || !format) return;
    va_start(arguments, format);
    if (vsnprintf(message, sizeof message, format, arguments) < 0) snprintf(message, sizeof message, "%s", format);
    va_end(arguments);
    (*(Receiver *)logbook)(logbook, status, category, message);
}
