// A timer in binary milliseconds (TEP 102).
generic configuration TimerMilliC() {
  provides interface Timer<TMilli>;
}
implementation {
  components WsnTimersC;
  Timer = WsnTimersC.Timer[unique("wsn.timer")];
}
