//! Internal to Pinion, with no stable interface: the evaluator.
