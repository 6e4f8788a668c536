// Shares a device among senders (TEP 116). Each has a place for one message, and they take turns.
generic module WsnSendQueueP(int WSN_SENDERS) {
  provides interface AMSend[uint8_t sender];
  uses interface Get<am_id_t> as Type[uint8_t sender];
  uses interface AMSend as Device[am_id_t type];
}
implementation {
  typedef char at_most_256_senders[WSN_SENDERS <= 256 ? 1 : -1];

  // A message is its sender's again once `sendDone` is signalled. The address and the length wait in its header.
  struct {
    message_t *message;
    bool cancelled;
  } places[WSN_SENDERS];
  // The sender whose message the device has if `busy`, and otherwise the last that it had.
  uint8_t current;
  bool busy;

  // Gives SUCCESS also if the device has another user's message, since its `sendDone` will come here too.
  error_t offer(uint8_t sender) {
    message_t *message = places[sender].message;
    message_header_t *header = wsn_header(message);
    error_t result = call Device.send[call Type.get[sender]()](header->dest, message, header->length);
    if (result == SUCCESS) {
      current = sender;
      busy = TRUE;
    }
    return result == EBUSY ? SUCCESS : result;
  }

  void finish(uint8_t sender, error_t result) {
    message_t *message = places[sender].message;
    places[sender].message = NULL;
    places[sender].cancelled = FALSE;
    signal AMSend.sendDone[sender](message, result);
  }

  bool anyWaiting() {
    int sender;
    for (sender = 0; sender < WSN_SENDERS; sender++)
      if (places[sender].message != NULL) return TRUE;
    return FALSE;
  }

  // Once round the senders, from the one after the last that was served.
  task void serve() {
    int last = current, turn;
    for (turn = 1; turn <= WSN_SENDERS; turn++) {
      uint8_t sender = (last + turn) % WSN_SENDERS;
      error_t result = SUCCESS;
      if (places[sender].cancelled) result = ECANCEL;
      else if (places[sender].message != NULL && !busy) result = offer(sender);
      if (result != SUCCESS) finish(sender, result);
    }
  }

  command error_t AMSend.send[uint8_t sender](am_addr_t destination, message_t *message, uint8_t length) {
    bool first = !anyWaiting();
    error_t result = SUCCESS;
    if (length > TOSH_DATA_LENGTH) return ESIZE;
    if (places[sender].message != NULL) return EBUSY;
    wsn_header(message)->dest = destination;
    wsn_header(message)->length = length;
    wsn_header(message)->type = call Type.get[sender]();
    places[sender].message = message;
    if (first) result = offer(sender);
    else if (!busy) post serve();
    if (result != SUCCESS) places[sender].message = NULL;
    return result;
  }

  command error_t AMSend.cancel[uint8_t sender](message_t *message) {
    if (message == NULL || places[sender].message != message || (busy && current == sender)) return FAIL;
    places[sender].cancelled = TRUE;
    post serve();
    return SUCCESS;
  }

  event void Device.sendDone[am_id_t type](message_t *message, error_t result) {
    if (busy && places[current].message == message) {
      busy = FALSE;
      finish(current, result);
    }
    if (!busy && anyWaiting()) post serve();
  }

  command uint8_t AMSend.maxPayloadLength[uint8_t sender]() { return call Device.maxPayloadLength[0](); }

  command void *AMSend.getPayload[uint8_t sender](message_t *message, uint8_t length) {
    return call Device.getPayload[0](message, length);
  }

  default command am_id_t Type.get[uint8_t sender]() { return 0; }
  default event void AMSend.sendDone[uint8_t sender](message_t *message, error_t result) {}
}
