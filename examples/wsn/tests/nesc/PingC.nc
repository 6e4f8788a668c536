module PingC {
  uses {
    interface Boot;
    interface Timer<TMilli>;
    interface SplitControl as Radio;
    interface LowPowerListening;
    interface AMSend;
    interface AMPacket;
    interface PacketAcknowledgements as Acks;
    interface Receive;
    interface Receive as Snoop;
  }
}
implementation {
  message_t ping;

  event void Boot.booted() {
#ifdef LOCAL
    call LowPowerListening.setLocalWakeupInterval(LOCAL);
#endif
    call Radio.start();
    if (TOS_NODE_ID == 1) call Timer.startOneShot(10);
  }

  event void Timer.fired() {
    *(nx_uint16_t *)call AMSend.getPayload(&ping, 2) = 0x0105;
#ifdef ACK
    call Acks.requestAck(&ping);
#endif
#ifdef REMOTE
    call LowPowerListening.setRemoteWakeupInterval(&ping, REMOTE);
#endif
    call AMSend.send(TO, &ping, 2);
  }

  event void AMSend.sendDone(message_t *message, error_t result) { printf("sent %d", call Acks.wasAcked(message)); }

  event message_t *Receive.receive(message_t *message, void *payload, uint8_t length) {
    printf("receive %x from %d", *(nx_uint16_t *)payload, call AMPacket.source(message));
#ifdef THEN
    if (TOS_NODE_ID == 2) THEN;
#endif
    return message;
  }

  event message_t *Snoop.receive(message_t *message, void *payload, uint8_t length) {
    printf("snoop for %d", call AMPacket.destination(message));
    return message;
  }

  event void Radio.startDone(error_t result) {}
  event void Radio.stopDone(error_t result) { printf("off"); }
}
