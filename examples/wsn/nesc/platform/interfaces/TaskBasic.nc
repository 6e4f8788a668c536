// What the compiler makes of `post` and `task` (TEP 106).
interface TaskBasic {
  async command error_t postTask();
  event void runTask();
}
