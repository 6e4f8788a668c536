// Receives the messages of one type that come down the serial line (TEP 113).
generic configuration SerialAMReceiverC(am_id_t WSN_TYPE) {
  provides interface Receive;
  provides interface Packet;
  provides interface AMPacket;
}
implementation {
  components SerialActiveMessageC;
  Receive = SerialActiveMessageC.Receive[WSN_TYPE];
  Packet = SerialActiveMessageC;
  AMPacket = SerialActiveMessageC;
}
