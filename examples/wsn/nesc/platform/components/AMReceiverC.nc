// Receives the frames of one type that are for this mote or for all (TEP 116).
generic configuration AMReceiverC(am_id_t WSN_TYPE) {
  provides interface Receive;
  provides interface Packet;
  provides interface AMPacket;
}
implementation {
  components ActiveMessageC;
  Receive = ActiveMessageC.Receive[WSN_TYPE];
  Packet = ActiveMessageC;
  AMPacket = ActiveMessageC;
}
