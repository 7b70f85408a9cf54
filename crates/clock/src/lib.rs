//! Internal to Pinion, with no stable interface: the clock command.
