// Active messages by serial line (TEP 113).
configuration SerialActiveMessageC {
  provides {
    interface SplitControl;
    interface AMSend[am_id_t type];
    interface Receive[am_id_t type];
    interface Packet;
    interface AMPacket;
    interface PacketAcknowledgements;
  }
}
implementation {
  components WsnHostC, MainC, new WsnLinkP(WSN_SERIAL);
  SplitControl = WsnLinkP;
  AMSend = WsnLinkP;
  Receive = WsnLinkP.Receive;
  Packet = WsnLinkP;
  AMPacket = WsnLinkP;
  PacketAcknowledgements = WsnLinkP;
  WsnLinkP.WsnHostEvent -> WsnHostC;
}
