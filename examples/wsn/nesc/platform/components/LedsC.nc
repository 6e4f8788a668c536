// The mote's LEDs.
module LedsC {
  provides interface Leds;
}
implementation {
  norace uint8_t lit;

  void show(uint8_t bits) {
    wsn_exchange->leds = lit = bits & (LEDS_LED0 | LEDS_LED1 | LEDS_LED2);
    wsn_exchange->asked |= WSN_SET_LEDS;
    dbg("LedsC", "leds %c%c%c\n", ".*"[lit & 1], ".*"[lit >> 1 & 1], ".*"[lit >> 2]);
  }

  async command uint8_t Leds.get() { return lit; }
  async command void Leds.set(uint8_t bits) { show(bits); }
  async command void Leds.led0On() { show(lit | LEDS_LED0); }
  async command void Leds.led1On() { show(lit | LEDS_LED1); }
  async command void Leds.led2On() { show(lit | LEDS_LED2); }
  async command void Leds.led0Off() { show(lit & ~LEDS_LED0); }
  async command void Leds.led1Off() { show(lit & ~LEDS_LED1); }
  async command void Leds.led2Off() { show(lit & ~LEDS_LED2); }
  async command void Leds.led0Toggle() { show(lit ^ LEDS_LED0); }
  async command void Leds.led1Toggle() { show(lit ^ LEDS_LED1); }
  async command void Leds.led2Toggle() { show(lit ^ LEDS_LED2); }
}
