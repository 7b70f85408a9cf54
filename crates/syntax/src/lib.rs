//! Internal to Pinion, with no stable interface: the parsers.
