// A row of bits, all clear at first.
generic module BitVectorC(uint16_t WSN_BITS) {
  provides interface Init;
  provides interface BitVector;
}
implementation {
  norace uint8_t bytes[(WSN_BITS + 7) / 8];

  command error_t Init.init() {
    call BitVector.clearAll();
    return SUCCESS;
  }

  async command void BitVector.assign(uint16_t index, bool value) {
    if (call BitVector.get(index) != (value != 0)) call BitVector.toggle(index);
  }

  async command bool BitVector.get(uint16_t index) { return bytes[index / 8] >> index % 8 & 1; }
  async command void BitVector.toggle(uint16_t index) { bytes[index / 8] ^= 1 << index % 8; }
  async command void BitVector.set(uint16_t index) { call BitVector.assign(index, TRUE); }
  async command void BitVector.clear(uint16_t index) { call BitVector.assign(index, FALSE); }
  async command void BitVector.setAll() { memset(bytes, 0xFF, sizeof bytes); }
  async command void BitVector.clearAll() { memset(bytes, 0, sizeof bytes); }
  async command uint16_t BitVector.size() { return WSN_BITS; }
}
