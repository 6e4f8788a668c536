// Asks whether a message should go on to its next hop (TEP 116).
interface Intercept {
  event bool forward(message_t *message, void *payload, uint8_t length);
}
