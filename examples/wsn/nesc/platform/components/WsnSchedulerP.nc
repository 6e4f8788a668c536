// Keeps a task from being in the queue twice.
module WsnSchedulerP {
  provides interface TaskBasic[uint8_t id];
  provides interface Get<bool> as Idle;
  uses interface WsnHostEvent;
}
implementation {
  enum { WSN_TASKS = uniqueCount("TinySchedulerC.TaskBasic") };
  typedef char at_most_256_tasks[WSN_TASKS <= WSN_MOST_TASKS ? 1 : -1];

  norace bool waiting[WSN_TASKS];

  async command error_t TaskBasic.postTask[uint8_t id]() {
    if (waiting[id]) return FAIL;
    waiting[id] = TRUE;
    wsn_exchange->posted[wsn_exchange->tasks++] = id;
    return SUCCESS;
  }

  event void WsnHostEvent.happened(uint8_t reason) {
    if (reason != WSN_TASK) return;
    waiting[wsn_exchange->value] = FALSE;
    signal TaskBasic.runTask[wsn_exchange->value]();
  }

  command bool Idle.get() { return memchr(waiting, TRUE, WSN_TASKS) == NULL; }

  default event void TaskBasic.runTask[uint8_t id]() {}
}
