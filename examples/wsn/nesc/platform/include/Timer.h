// The precisions of timers (TEP 102). A second has 1,024 of TMilli's ticks.
#ifndef TIMER_H
#define TIMER_H

typedef struct { char tag; } TSecond;
typedef struct { char tag; } TMilli;
typedef struct { char tag; } T32khz;
typedef struct { char tag; } TMicro;

#endif
