// Tells a send queue the type of one sender's messages.
generic module WsnSenderTypeP(am_id_t WSN_TYPE) {
  provides interface Get<am_id_t>;
}
implementation {
  command am_id_t Get.get() { return WSN_TYPE; }
}
