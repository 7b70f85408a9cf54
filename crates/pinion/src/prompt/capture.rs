//! Collecting what a script prints. A prompt script writes its prompt, but the editor needs it as text.

use std::cell::RefCell;
use std::rc::Rc;

use pinion_interp::Interp;
use pinion_system::channel::{Driver, IoResult, Layer, Standard};
use pinion_system::event::Mask;

#[derive(Clone, Default)]
struct Collector(Rc<RefCell<Vec<u8>>>);

impl Driver for Collector {
    fn type_name(&self) -> &str {
        "prompt"
    }

    fn input(&self, _: &Rc<Layer>, _: &mut [u8]) -> IoResult<usize> {
        Ok(0)
    }

    fn output(&self, _: &Rc<Layer>, bytes: &[u8]) -> IoResult<usize> {
        // The editor moves the cursor itself, so it wants no carriage returns from the channel's translation.
        self.0.borrow_mut().extend(bytes.iter().filter(|&&byte| byte != b'\r'));
        Ok(bytes.len())
    }

    fn close(&self, _: &Rc<Layer>, _: Option<&Interp>) -> IoResult<()> {
        Ok(())
    }
}

/// Runs `work`, and returns what it wrote to standard output instead of showing that.
pub fn standard_output(work: impl FnOnce()) -> Vec<u8> {
    let collector = Collector::default();
    let stacked = Standard::Output.get().and_then(|output| output.push(collector.clone(), Mask::WRITE).ok());
    work();
    if let Some(output) = stacked.and_then(|layer| layer.channel()) {
        _ = output.pop(None);
    }
    collector.0.take()
}
