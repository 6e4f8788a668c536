// The boot (TEP 107).
configuration MainC {
  provides interface Boot;
  uses interface Init as SoftwareInit;
}
implementation {
  components WsnHostC, WsnMainP, WsnSchedulerP;
  Boot = WsnMainP;
  SoftwareInit = WsnMainP;
  WsnMainP.WsnHostEvent -> WsnHostC;
  WsnMainP.Idle -> WsnSchedulerP;
}
