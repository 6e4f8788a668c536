// Receives all the frames of one type (TEP 116).
generic configuration AMSnoopingReceiverC(am_id_t WSN_TYPE) {
  provides interface Receive;
  provides interface Packet;
  provides interface AMPacket;
}
implementation {
  components ActiveMessageC;
  Receive = ActiveMessageC.Receive[WSN_TYPE];
  Receive = ActiveMessageC.Snoop[WSN_TYPE];
  Packet = ActiveMessageC;
  AMPacket = ActiveMessageC;
}
