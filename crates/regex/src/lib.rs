//! Internal to Pinion, with no stable interface: regular expressions.
