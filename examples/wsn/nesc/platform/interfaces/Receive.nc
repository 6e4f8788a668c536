// Hands over a message, in return for the buffer that the next one will be put in (TEP 116).
interface Receive {
  event message_t *receive(message_t *message, void *payload, uint8_t length);
}
