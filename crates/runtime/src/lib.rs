//! Internal to Pinion, with no stable interface: whole interpreters.
