#define SHOW(value) printf("%d ", value)

module ShareC {
  uses {
    interface Boot;
    interface SplitControl as Radio;
    interface AMPacket;
    interface AMSend[uint8_t sender];
    interface AMSend as Up;
    interface Receive as Down;
  }
}
implementation {
  message_t messages[3], spare;
  bool again = TRUE;

  error_t offer(uint8_t sender, uint8_t length) { return call AMSend.send[sender](9, &messages[sender], length); }

  event void Boot.booted() {
    SHOW(offer(0, 0));
    SHOW(call Radio.stop());
    SHOW(call Radio.start());
    SHOW(call Radio.start());
    SHOW(call Radio.stop());
  }

  event void Radio.startDone(error_t result) {
    SHOW(call Radio.start());
    SHOW(offer(0, 29));
    SHOW(offer(0, 28));
    SHOW(offer(0, 28));
    SHOW(offer(1, 28));
    SHOW(offer(2, 28));
    SHOW(call AMSend.cancel[0](&messages[0]));
    SHOW(call AMSend.cancel[1](&messages[1]));
  }

  event void AMSend.sendDone[uint8_t sender](message_t *message, error_t result) {
    printf("type %d: %d", call AMPacket.type(message), result);
    if (sender == 0 && again) again = offer(0, 1);
  }

  event message_t *Down.receive(message_t *message, void *payload, uint8_t length) {
    ++*(uint8_t *)payload;
    call Up.send(call AMPacket.source(message), message, length);
    return &spare;
  }

  event void Up.sendDone(message_t *message, error_t result) { printf("up"); }
  event void Radio.stopDone(error_t result) {}
  default command error_t AMSend.send[uint8_t sender](am_addr_t to, message_t *message, uint8_t length) { return FAIL; }
  default command error_t AMSend.cancel[uint8_t sender](message_t *message) { return FAIL; }
}
