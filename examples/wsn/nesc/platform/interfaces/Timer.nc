// A timer, set `delay` ticks from now or from the past time `from` (TEP 102).
interface Timer<wsn_precision_t> {
  command void startOneShot(uint32_t delay);
  command void startOneShotAt(uint32_t from, uint32_t delay);
  command void startPeriodic(uint32_t delay);
  command void startPeriodicAt(uint32_t from, uint32_t delay);
  command void stop();
  command bool isRunning();
  command bool isOneShot();
  command uint32_t getNow();
  command uint32_t gett0();
  command uint32_t getdt();
  event void fired();
}
