// Sends through a protocol that chooses the address (TEP 116).
interface Send {
  command error_t send(message_t *message, uint8_t length);
  command error_t cancel(message_t *message);
  command void *getPayload(message_t *message, uint8_t length);
  command uint8_t maxPayloadLength();
  event void sendDone(message_t *message, error_t result);
}
