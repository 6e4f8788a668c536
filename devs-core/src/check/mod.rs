//! Checks that generated code has the compiler run.
