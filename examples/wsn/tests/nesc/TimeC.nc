module TimeC {
  provides interface Init;
  uses {
    interface Boot;
    interface LocalTime<TMilli>;
    interface Timer<TMilli> as Periodic;
    interface Timer<TMilli> as Once;
    interface Timer<TMilli> as Watchdog;
    interface Read<uint16_t> as One;
    interface Read<uint16_t> as Other;
  }
}
implementation {
  int fired;
  bool spinning = TRUE;

  task void early() { printf("early"); }
  task void first() { printf("first"); }
  task void second() { printf("second"); }

  // It sets a timer in every handler, which must not keep the others from firing.
  task void spin() {
    call Watchdog.startOneShot(100);
    if (spinning) post spin();
    else call Watchdog.stop();
  }

  command error_t Init.init() { return post early(); }

  event void Boot.booted() {
    printf("booted %d", post second());
    printf(" %d", post first());
    printf(" %d", post second());
    call Periodic.startPeriodic(512);
    call Once.startOneShot(2);
    post spin();
  }

  event void Periodic.fired() {
    printf("periodic %lu", call LocalTime.get());
    if (++fired < 2) return;
    call Periodic.stop();
    call Once.startOneShotAt(1000, 280);
  }

  event void Once.fired() {
    if (spinning) {
      spinning = FALSE;
      return;
    }
    printf("once %lu %lu %d %d", call Once.gett0(), call Once.getdt(), spinning, call Once.isRunning());
    printf(" read %d", call Other.read());
    printf(" %d", call One.read());
    printf(" %d", call Other.read());
  }

  event void Watchdog.fired() { printf("watchdog"); }
  event void One.readDone(error_t result, uint16_t value) { printf("one %d", value / 100); }
  event void Other.readDone(error_t result, uint16_t value) { printf("other %d", value / 100); }
}
