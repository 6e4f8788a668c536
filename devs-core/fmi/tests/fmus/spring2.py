"""A damped mass on a spring, for pythonfmu to make an FMI 2 FMU of."""

from pythonfmu import Fmi2Causality, Fmi2Slave, Fmi2Variability, Real


class Spring2(Fmi2Slave):  # type: ignore[misc]
    def __init__(self, **arguments: object) -> None:
        super().__init__(**arguments)
        self.u, self.x, self.v, self.tau = 0.0, 0.5, 0.0, 1.0

        self.register_variable(Real("u", causality=Fmi2Causality.input))
        self.register_variable(Real("x", causality=Fmi2Causality.output))
        self.register_variable(Real("v", causality=Fmi2Causality.local))
        self.register_variable(Real("tau", causality=Fmi2Causality.parameter, variability=Fmi2Variability.fixed))

    def do_step(self, current_time: float, step_size: float) -> bool:
        self.v += step_size * (self.u - self.x - self.v / self.tau)
        self.x += step_size * self.v
        return True
