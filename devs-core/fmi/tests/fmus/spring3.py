"""A damped mass on a spring, for pythonfmu3 to make an FMI 3 FMU of."""

from pythonfmu3 import Float64, Fmi3Causality, Fmi3Slave, Fmi3Variability


class Spring3(Fmi3Slave):  # type: ignore[misc]
    def __init__(self, **arguments: object) -> None:
        super().__init__(**arguments)
        self.time, self.u, self.x, self.v, self.tau = 0.0, 0.0, 0.5, 0.0, 1.0
        self.register_variable(Float64("time", causality=Fmi3Causality.independent))
        self.register_variable(Float64("u", causality=Fmi3Causality.input))
        self.register_variable(Float64("x", causality=Fmi3Causality.output))
        self.register_variable(Float64("v", causality=Fmi3Causality.local))
        self.register_variable(Float64("tau", causality=Fmi3Causality.parameter, variability=Fmi3Variability.fixed))

    def do_step(self, current_time: float, step_size: float) -> bool:
        self.v += step_size * (self.u - self.x - self.v / self.tau)
        self.x += step_size * self.v
        return True
