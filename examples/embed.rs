//! Prices orders by rules that a customer has written in Tcl, which run in a sandbox.
//!
//! Run it with `cargo run --example embed`.

use std::collections::HashMap;
use std::time::Duration;

use pinion::{Error, Interp, Result, Value};

#[global_allocator]
static ALLOCATOR: pinion::Allocator = pinion::Allocator;

const RULES: &str = r#"
proc total {order} {
    set cents 0
    dict for {item count} $order {
        incr cents [expr {[price $item] * $count}]
    }
    expr {$cents >= $::threshold ? $cents * 9 / 10 : $cents}
}
"#;

fn load_rules() -> Result<Interp> {
    let tcl = Interp::sandbox();
    tcl.set_time_limit(Some(Duration::from_secs(30)));
    tcl.set_memory_limit(Some(16 << 20));

    let prices = HashMap::from([("tea", 350), ("cake", 425)]);
    tcl.register("price", move |item: String| {
        let unknown = || Error::new(format!("we do not sell {item}")).with_code(["SHOP", "ITEM"]);
        prices.get(item.as_str()).copied().ok_or_else(unknown)
    });
    tcl.set("threshold", 2000)?;
    tcl.eval::<()>(RULES)?;
    Ok(tcl)
}

fn total(tcl: &Interp, order: &[(&str, u32)]) -> Result<u64> {
    tcl.call("total", [Value::dict(order.iter().copied())])
}

fn main() -> Result<()> {
    let tcl = load_rules()?;
    for order in [&[("tea", 2)][..], &[("tea", 4), ("cake", 4)], &[("soup", 1)]] {
        match total(&tcl, order) {
            Ok(cents) => println!("{order:?} costs {cents} cents"),
            Err(error) => println!("{order:?} fails: {error:#}"),
        }
    }
    Ok(())
}

#[test]
fn prices_orders() -> Result<()> {
    let tcl = load_rules()?;
    assert_eq!(total(&tcl, &[("tea", 2)])?, 700);
    assert_eq!(total(&tcl, &[("tea", 4), ("cake", 4)])?, 2790);
    assert_eq!(total(&tcl, &[("soup", 1)]).unwrap_err().code(), ["SHOP", "ITEM"]);
    main()
}
