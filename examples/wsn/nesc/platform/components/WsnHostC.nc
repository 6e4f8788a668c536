// Where the simulator enters the program. Every device hears of every handler, and takes those that are its own.
module WsnHostC {
  provides interface WsnHostEvent;
}
implementation {
  void wsn_handle() @C() @spontaneous() { signal WsnHostEvent.happened(wsn_exchange->reason); }

  default event void WsnHostEvent.happened(uint8_t reason) {}
}
