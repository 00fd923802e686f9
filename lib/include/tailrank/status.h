/* How the library reports what went wrong. */
#ifndef TAILRANK_STATUS_H
#define TAILRANK_STATUS_H

#if defined(__GNUC__)
#define TR_API __attribute__((visibility("default")))
#else
#define TR_API
#endif

#define TR_VERSION "1.1.0"

/* A call that fails has freed what it allocated. A method that ran but did not converge returns
 * TR_OK, and says so in its result. */
typedef enum {
    TR_OK = 0,
    TR_INVALID,   /* an argument is out of range */
    TR_NO_MEMORY, /* an allocation failed */
    TR_NUMERICAL, /* the arithmetic broke down */
    TR_STOPPED    /* a callback asked to stop */
} tr_status;

/* The cause of this thread's last failure, naming the bad value. */
TR_API const char *tr_error_message(void);

#endif
