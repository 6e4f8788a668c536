// Runs one handler of one mote, and survives it.
//
// A program's state is its global variables. All its motes share one loaded copy of the code, and each has its own
// copy of the variables, which is put in place for a handler and taken out after it. So a pointer means the same in
// every copy. The simulator makes one call at a time, and the variables of this file are not swapped.

#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <string.h>

#include "exchange.h"

#define EXPORTED __attribute__((visibility("default")))

extern char wsn_memory[], wsn_memory_end[];
void wsn_handle(void);

wsn_exchange_t *wsn_exchange;
unsigned wsn_turns_left;

static const struct {
  int number;
  const char *reason;
} faults[] = {
    {SIGSEGV, "crashed on a bad pointer or a full stack"},
    {SIGBUS, "crashed on a bad pointer"},
    {SIGFPE, "divided by zero"},
    {SIGILL, "crashed on an illegal instruction"},
    {SIGTRAP, "crashed on an illegal instruction"},
    {SIGABRT, "aborted"},
};
enum { FAULTS = sizeof faults / sizeof *faults };

static struct sigaction earlier[FAULTS];
static sigjmp_buf way_out;
static const char *volatile failure;
// The thread that is in a handler, or 0.
static _Atomic pthread_t running;

// Only C frames lie between here and wsn_run, since a program never calls the simulator.
void wsn_fail(const char *reason) {
  failure = reason;
  siglongjmp(way_out, 1);
}

void wsn_stuck(void) { wsn_fail("is stuck: its loops made 100,000,000 turns"); }

static void on_fault(int number, siginfo_t *details, void *context) {
  int fault = 0;
  while (faults[fault].number != number) fault++;
  if (running == pthread_self()) wsn_fail(faults[fault].reason);

  // The fault is another program's, or the simulator's own.
  if (earlier[fault].sa_flags & SA_SIGINFO) {
    earlier[fault].sa_sigaction(number, details, context);
  } else {
    sigaction(number, &earlier[fault], NULL);
    raise(number);
  }
}

// Called once, before any handler. Gives the variables as they are at power-on.
EXPORTED const char *wsn_open(size_t *size) {
  // Rust gives each thread a stack for signals. With the signal left unblocked, leaving needs no system call.
  struct sigaction action = {.sa_sigaction = on_fault, .sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER};
  for (int fault = 0; fault < FAULTS; fault++) sigaction(faults[fault].number, &action, &earlier[fault]);
  *size = wsn_memory_end - wsn_memory;
  return wsn_memory;
}

// Gives NULL, or why the handler failed.
EXPORTED const char *wsn_run(wsn_exchange_t *exchange, char *memory) {
  exchange->asked = exchange->radio.asked = exchange->serial.asked = 0;
  exchange->refused = exchange->tasks = exchange->printed = 0;
  wsn_exchange = exchange;
  wsn_turns_left = 100000000;
  failure = NULL;
  memcpy(wsn_memory, memory, wsn_memory_end - wsn_memory);
  if (sigsetjmp(way_out, 0) == 0) {
    __atomic_store_n(&running, pthread_self(), __ATOMIC_RELAXED);
    wsn_handle();
    memcpy(memory, wsn_memory, wsn_memory_end - wsn_memory);
  }
  __atomic_store_n(&running, 0, __ATOMIC_RELAXED);
  return failure;
}
