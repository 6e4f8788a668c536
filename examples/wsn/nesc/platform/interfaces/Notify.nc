// Tells of values as they come (TEP 114).
interface Notify<wsn_value_t> {
  command error_t enable();
  command error_t disable();
  event void notify(wsn_value_t value);
}
