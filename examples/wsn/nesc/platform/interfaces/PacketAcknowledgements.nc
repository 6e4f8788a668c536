// Asks the receiver's radio to acknowledge a message, and tells in `sendDone` whether it did.
interface PacketAcknowledgements {
  async command error_t requestAck(message_t *message);
  async command error_t noAck(message_t *message);
  async command bool wasAcked(message_t *message);
}
