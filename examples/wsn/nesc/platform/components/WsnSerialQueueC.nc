// The queue that every SerialAMSenderC shares.
configuration WsnSerialQueueC {
  provides interface AMSend[uint8_t sender];
  uses interface Get<am_id_t> as Type[uint8_t sender];
}
implementation {
  components SerialActiveMessageC, new WsnSendQueueP(uniqueCount("wsn.serial"));
  AMSend = WsnSendQueueP.AMSend;
  Type = WsnSendQueueP;
  WsnSendQueueP.Device -> SerialActiveMessageC;
}
