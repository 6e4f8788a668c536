// Three senders share the radio, and a packet that comes down the serial line goes back up.
configuration ShareAppC {}
implementation {
  components ShareC, MainC, ActiveMessageC, SerialStartC, new SerialAMSenderC(8), new SerialAMReceiverC(7);
  components new AMSenderC(10) as First, new AMSenderC(11) as Second, new AMSenderC(12) as Third;
  ShareC.Boot -> MainC;
  ShareC.Radio -> ActiveMessageC;
  ShareC.AMPacket -> ActiveMessageC;
  ShareC.AMSend[0] -> First;
  ShareC.AMSend[1] -> Second;
  ShareC.AMSend[2] -> Third;
  ShareC.Up -> SerialAMSenderC;
  ShareC.Down -> SerialAMReceiverC;
}
