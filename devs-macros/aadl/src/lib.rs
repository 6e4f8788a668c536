//! The AADL front end.
