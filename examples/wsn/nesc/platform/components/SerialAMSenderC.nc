// Sends one type of message up the serial line, in turn with other senders (TEP 113).
generic configuration SerialAMSenderC(am_id_t WSN_TYPE) {
  provides interface AMSend;
  provides interface Packet;
  provides interface AMPacket;
  provides interface PacketAcknowledgements as Acks;
}
implementation {
  enum { WSN_SENDER = unique("wsn.serial") };
  components SerialActiveMessageC, WsnSerialQueueC, new WsnSenderTypeP(WSN_TYPE);
  AMSend = WsnSerialQueueC.AMSend[WSN_SENDER];
  Packet = SerialActiveMessageC;
  AMPacket = SerialActiveMessageC;
  Acks = SerialActiveMessageC;
  WsnSerialQueueC.Type[WSN_SENDER] -> WsnSenderTypeP;
}
