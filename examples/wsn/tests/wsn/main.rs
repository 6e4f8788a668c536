//! The simulator's tests: its models in this process, its sockets on loopback, and the program as real processes.

mod applications;
mod bridge;
mod devices;
mod nesc;
mod probe;
mod processes;
mod program;
mod radio;
mod terminal;
