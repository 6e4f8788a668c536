// Takes a reading (TEP 114).
interface Read<wsn_value_t> {
  command error_t read();
  event void readDone(error_t result, wsn_value_t value);
}
