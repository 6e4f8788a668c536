//! Pages of the manual, as doctests.
