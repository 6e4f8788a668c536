//! A wireless sensor network simulator.
