// Changes a value at once.
interface Set<wsn_value_t> {
  command void set(wsn_value_t value);
}
