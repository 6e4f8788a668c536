// The queue that every AMSenderC shares.
configuration WsnRadioQueueC {
  provides interface AMSend[uint8_t sender];
  uses interface Get<am_id_t> as Type[uint8_t sender];
}
implementation {
  components ActiveMessageC, new WsnSendQueueP(uniqueCount("wsn.radio"));
  AMSend = WsnSendQueueP.AMSend;
  Type = WsnSendQueueP;
  WsnSendQueueP.Device -> ActiveMessageC;
}
