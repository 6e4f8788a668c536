// The platform's own: the simulator runs a handler. What it has to tell is in `wsn_exchange`.
interface WsnHostEvent {
  event void happened(uint8_t reason);
}
