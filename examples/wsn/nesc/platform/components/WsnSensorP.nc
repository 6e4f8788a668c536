// Shares the sensor. Readers take turns, and each gets a reading of its own.
module WsnSensorP {
  provides interface Read<uint16_t>[uint8_t reader];
  uses interface WsnHostEvent;
}
implementation {
  enum { WSN_READERS = uniqueCount("wsn.sensor") };

  // In the order of asking. The sensor is working for the first.
  uint8_t readers[WSN_READERS];
  uint16_t waiting;

  command error_t Read.read[uint8_t reader]() {
    if (memchr(readers, reader, waiting) != NULL) return EBUSY;
    if (waiting == 0) wsn_exchange->asked |= WSN_READ;
    readers[waiting++] = reader;
    return SUCCESS;
  }

  event void WsnHostEvent.happened(uint8_t reason) {
    uint8_t reader = readers[0];
    if (reason != WSN_READ_DONE) return;
    memmove(readers, readers + 1, --waiting);
    if (waiting > 0) wsn_exchange->asked |= WSN_READ;
    signal Read.readDone[reader](SUCCESS, wsn_exchange->value);
  }

  default event void Read.readDone[uint8_t reader](error_t result, uint16_t value) {}
}
