//! Internal to Pinion, with no stable interface: values.
