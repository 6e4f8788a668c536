// The ticks since the mote booted (TEP 102).
interface LocalTime<wsn_precision_t> {
  async command uint32_t get();
}
