// The binary milliseconds since the mote booted (TEP 102).
module LocalTimeMilliC {
  provides interface LocalTime<TMilli>;
}
implementation {
  async command uint32_t LocalTime.get() { return wsn_exchange->ticks; }
}
