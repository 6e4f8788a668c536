// Prepares a component with a value.
interface ParameterInit<wsn_value_t> {
  command error_t init(wsn_value_t value);
}
