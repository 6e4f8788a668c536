// Any number of timers on the simulator's one alarm. Times wrap around, so only their differences are compared.
module WsnTimersP {
  provides interface Timer<TMilli>[uint8_t id];
  uses interface WsnHostEvent;
}
implementation {
  enum { WSN_TIMERS = uniqueCount("wsn.timer") };
  typedef char at_most_256_timers[WSN_TIMERS <= 256 ? 1 : -1];

  struct {
    uint32_t from, delay;
    bool running, once;
  } timers[WSN_TIMERS];

  uint32_t remaining(uint8_t id) {
    uint32_t passed = wsn_exchange->ticks - timers[id].from;
    return passed < timers[id].delay ? timers[id].delay - passed : 0;
  }

  void setAlarm() {
    int64_t soonest = -1;
    int id;
    for (id = 0; id < WSN_TIMERS; id++)
      if (timers[id].running && (soonest < 0 || remaining(id) < soonest)) soonest = remaining(id);
    wsn_exchange->alarm = soonest;
    wsn_exchange->asked |= WSN_SET_ALARM;
  }

  void start(uint8_t id, uint32_t from, uint32_t delay, bool once) {
    timers[id].from = from;
    timers[id].delay = delay;
    timers[id].once = once;
    timers[id].running = TRUE;
    setAlarm();
  }

  event void WsnHostEvent.happened(uint8_t reason) {
    int id;
    if (reason != WSN_ALARM) return;
    for (id = 0; id < WSN_TIMERS; id++) {
      if (!timers[id].running || remaining(id) > 0) continue;
      if (timers[id].once) timers[id].running = FALSE;
      else timers[id].from += timers[id].delay;
      signal Timer.fired[id]();
    }
    setAlarm();
  }

  command void Timer.stop[uint8_t id]() {
    timers[id].running = FALSE;
    setAlarm();
  }

  command void Timer.startOneShot[uint8_t id](uint32_t delay) { start(id, wsn_exchange->ticks, delay, TRUE); }
  command void Timer.startPeriodic[uint8_t id](uint32_t delay) { start(id, wsn_exchange->ticks, delay, FALSE); }
  command void Timer.startOneShotAt[uint8_t id](uint32_t from, uint32_t delay) { start(id, from, delay, TRUE); }
  command void Timer.startPeriodicAt[uint8_t id](uint32_t from, uint32_t delay) { start(id, from, delay, FALSE); }
  command bool Timer.isRunning[uint8_t id]() { return timers[id].running; }
  command bool Timer.isOneShot[uint8_t id]() { return timers[id].once; }
  command uint32_t Timer.getNow[uint8_t id]() { return wsn_exchange->ticks; }
  command uint32_t Timer.gett0[uint8_t id]() { return timers[id].from; }
  command uint32_t Timer.getdt[uint8_t id]() { return timers[id].delay; }

  default event void Timer.fired[uint8_t id]() {}
}
