// What the simulator and a mote's program tell each other around one handler. src/nesc/exchange.rs is the same in Rust.
#ifndef WSN_EXCHANGE_H
#define WSN_EXCHANGE_H

#include <stdint.h>

enum { WSN_PAYLOAD = 28, WSN_MOST_TASKS = 256, WSN_TEXT = 65536 };

// Why the handler runs.
enum {
  WSN_BOOT,
  WSN_TASK,
  WSN_ALARM,
  WSN_READ_DONE,
  WSN_RADIO,  // This and the next have one of the link's events added.
  WSN_SERIAL = WSN_RADIO + 5,
};
enum { WSN_STARTED, WSN_STOPPED, WSN_SENT, WSN_RECEIVED, WSN_SNOOPED };

// The bits of `asked`.
enum {
  WSN_SET_ALARM = 1,
  WSN_READ = 2,
  WSN_SET_LEDS = 4,
  WSN_SET_WAKE_UP_INTERVAL = 8,
};

// The bits of a link's `asked`.
enum { WSN_START = 1, WSN_STOP = 2, WSN_SEND = 4 };

typedef struct {
  uint16_t destination, source, wake_up_interval;
  uint8_t group, type, ack, length, data[WSN_PAYLOAD];
} wsn_packet_t;

typedef struct {
  uint8_t asked;
  wsn_packet_t packet;
} wsn_link_t;

typedef struct {
  // From the simulator. `value` is the mote's id, a task, a reading, or whether a frame was acknowledged.
  uint64_t nanoseconds, seed;
  uint32_t ticks;
  uint16_t value;
  uint8_t reason;
  wsn_packet_t packet;

  // From the program. `alarm` is in ticks from now, or negative for never.
  uint8_t asked, leds;
  uint16_t wake_up_interval;
  int64_t alarm;
  uint32_t refused, tasks, printed;
  wsn_link_t radio, serial;
  uint8_t posted[WSN_MOST_TASKS];
  char text[WSN_TEXT];
} wsn_exchange_t;

extern wsn_exchange_t *wsn_exchange;
extern uint64_t wsn_random_state;

// Leaves the handler, and ends the mote's run. The reason completes the sentence "The program ...".
void wsn_fail(const char *reason) __attribute__((noreturn));
uint32_t wsn_random(void);
int wsn_printf(const char *format, ...);
int wsn_listens(const char *wanted, const char *channels);

#endif
