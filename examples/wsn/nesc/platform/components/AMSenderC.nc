// Sends one type of message by radio, in turn with other senders (TEP 116).
generic configuration AMSenderC(am_id_t WSN_TYPE) {
  provides interface AMSend;
  provides interface Packet;
  provides interface AMPacket;
  provides interface PacketAcknowledgements as Acks;
}
implementation {
  enum { WSN_SENDER = unique("wsn.radio") };
  components ActiveMessageC, WsnRadioQueueC, new WsnSenderTypeP(WSN_TYPE);
  AMSend = WsnRadioQueueC.AMSend[WSN_SENDER];
  Packet = ActiveMessageC;
  AMPacket = ActiveMessageC;
  Acks = ActiveMessageC;
  WsnRadioQueueC.Type[WSN_SENDER] -> WsnSenderTypeP;
}
