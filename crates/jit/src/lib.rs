//! The native tier: hot bytecode to machine code.
