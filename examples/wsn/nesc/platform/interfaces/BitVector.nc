// A row of bits.
interface BitVector {
  async command bool get(uint16_t index);
  async command void assign(uint16_t index, bool value);
  async command void set(uint16_t index);
  async command void clear(uint16_t index);
  async command void toggle(uint16_t index);
  async command void setAll();
  async command void clearAll();
  async command uint16_t size();
}
