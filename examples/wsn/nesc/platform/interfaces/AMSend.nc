// Sends to an address. After a `send` that succeeds, the buffer is lent until `sendDone` (TEP 116).
interface AMSend {
  command error_t send(am_addr_t destination, message_t *message, uint8_t length);
  command error_t cancel(message_t *message);
  command void *getPayload(message_t *message, uint8_t length);
  command uint8_t maxPayloadLength();
  event void sendDone(message_t *message, error_t result);
}
