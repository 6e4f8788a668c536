// What every file of an application sees without including anything.
//
// A macro or a component of the application can take the place of any name in the platform. So those names that are
// not of TinyOS, and that an application might choose too, begin with WSN_, wsn_ or Wsn.
#ifndef TOS_H
#define TOS_H

#include <ctype.h>
#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "exchange.h"

#define PLATFORM_WSN 1

typedef uint8_t bool;
typedef nx_int8_t nx_bool;
enum { FALSE, TRUE };

uint16_t TOS_NODE_ID;

struct @atleastonce {};
struct @atmostonce {};
struct @exactlyonce {};

// Nothing interrupts a handler, so `atomic` has nothing to do.
typedef uint8_t __nesc_atomic_t;
inline __nesc_atomic_t __nesc_atomic_start() @spontaneous() { return 0; }
inline void __nesc_atomic_end(__nesc_atomic_t before) @spontaneous() {}
inline void __nesc_enable_interrupt() {}
inline void __nesc_disable_interrupt() {}

#include "AM.h"
#include "Leds.h"
#include "Timer.h"
#include "TinyError.h"
#include "dbg.h"
#include "message.h"

#endif
