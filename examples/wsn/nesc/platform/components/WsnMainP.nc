// Initialises the components, lets the tasks that they post run out, and signals the boot.
module WsnMainP {
  provides interface Boot;
  uses interface Init as SoftwareInit;
  uses interface WsnHostEvent;
  uses interface Get<bool> as Idle;
}
implementation {
  task void bootLater();

  void bootWhenIdle() {
    if (call Idle.get()) signal Boot.booted();
    else post bootLater();
  }

  task void bootLater() { bootWhenIdle(); }

  event void WsnHostEvent.happened(uint8_t reason) {
    if (reason != WSN_BOOT) return;
    TOS_NODE_ID = wsn_exchange->value;
    wsn_random_state = wsn_exchange->seed;
    call SoftwareInit.init();
    bootWhenIdle();
  }

  default command error_t SoftwareInit.init() { return SUCCESS; }
  default event void Boot.booted() {}
}
