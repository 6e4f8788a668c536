// Switches something that says when it has switched (TEP 115).
interface SplitControl {
  command error_t start();
  command error_t stop();
  event void startDone(error_t result);
  event void stopDone(error_t result);
}
