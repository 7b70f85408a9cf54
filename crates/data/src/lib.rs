//! Internal to Pinion, with no stable interface: commands on data.
