// Tasks (TEP 106). They wait in the simulated processor's queue, and each is a handler of its own.
configuration TinySchedulerC {
  provides interface TaskBasic[uint8_t id];
}
implementation {
  components WsnHostC, WsnSchedulerP;
  TaskBasic = WsnSchedulerP;
  WsnSchedulerP.WsnHostEvent -> WsnHostC;
}
