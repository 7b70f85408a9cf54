//! The `serde` feature.

use std::collections::BTreeMap;

use pinion::{Result, Value, from_value, to_value};
use serde::{Deserialize, Serialize};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Shape {
    #[serde(rename = "no shape")]
    Nothing,
    Circle(f64),
    Line(i8, u128),
    Text {
        words: String,
    },
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Drawing {
    shapes: Vec<Shape>,
    layers: BTreeMap<u32, (bool, char)>,
    note: Option<String>,
}

#[derive(Debug, Deserialize)]
struct Tree(Vec<Tree>);

fn complaint<T: serde::de::DeserializeOwned + std::fmt::Debug>(text: &str) -> String {
    from_value::<T>(&text.into()).unwrap_err().to_string()
}

#[test]
fn data_survives_as_text() -> Result<()> {
    let drawing = Drawing {
        shapes: vec![Shape::Nothing, Shape::Circle(0.5), Shape::Line(-1, 2), Shape::Text { words: "a b".into() }],
        layers: [(7, (true, 'é'))].into(),
        note: None,
    };
    let text = "shapes {{no shape} {Circle 0.5} {Line {-1 2}} {Text {words {a b}}}} layers {7 {1 é}} note {}";
    assert_eq!(from_value::<Drawing>(&to_value(&drawing)?)?, drawing);
    assert_eq!(to_value(&drawing)?, text);
    assert_eq!(from_value::<Drawing>(&Value::from(format!("{text} unknown field")))?, drawing);
    Ok(())
}

#[test]
fn bad_data_is_refused() {
    assert_eq!(complaint::<Drawing>("shapes {}"), "missing field `layers`");
    assert_eq!(complaint::<Shape>("Line {1 2 3}"), "expected list of length 2 but got \"1 2 3\"");
    assert_eq!(complaint::<Shape>("Circle"), "expected a value after the name of the variant");
    assert_eq!(complaint::<Shape>("{no shape} 1"), "expected nothing after the name of the variant");
    assert!(complaint::<Shape>("Square 1").starts_with("unknown variant `Square`"));
}

#[test]
fn nesting_is_bounded() {
    let nested = |depth: usize| "{".repeat(depth) + &"}".repeat(depth);
    assert_eq!(from_value::<Tree>(&nested(63).into()).unwrap().0.len(), 1);
    for text in [&nested(64), "word"] {
        assert_eq!(complaint::<Tree>(text), "value is nested more than 128 deep");
    }
}
