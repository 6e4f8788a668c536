// Wires the timers once, however many there are.
configuration WsnTimersC {
  provides interface Timer<TMilli>[uint8_t id];
}
implementation {
  components WsnHostC, WsnTimersP;
  Timer = WsnTimersP;
  WsnTimersP.WsnHostEvent -> WsnHostC;
}
