// Receives the frames of one type that are for other motes (TEP 116).
generic configuration AMSnooperC(am_id_t WSN_TYPE) {
  provides interface Receive;
  provides interface Packet;
  provides interface AMPacket;
}
implementation {
  components ActiveMessageC;
  Receive = ActiveMessageC.Snoop[WSN_TYPE];
  Packet = ActiveMessageC;
  AMPacket = ActiveMessageC;
}
