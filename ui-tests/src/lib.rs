//! What the compiler says about wrong models.
