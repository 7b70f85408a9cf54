//! Seeded random operations on lists, dicts and text, checked against plain models.

use pinion_value::text::{self, glob};
use pinion_value::{Dict, List, Value};

/// A xorshift generator.
struct Random(u64);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 >> 16) as usize % limit
    }

    fn sequence<T: Copy>(&mut self, limit: usize, choices: &[T]) -> Vec<T> {
        (0..self.below(limit)).map(|_| choices[self.below(choices.len())]).collect()
    }
}

#[test]
fn views_of_one_list_change_independently_and_release_their_elements() {
    let mut random = Random(1);
    let elements: Vec<Value> = (0..16).map(|number| format!("element {number}").into()).collect();
    let mut views: [(List, Vec<usize>); 3] = Default::default();
    for _ in 0..20_000 {
        let source = views[random.below(3)].clone();
        let copies = random.below(8) == 0;
        let source = copies.then_some(source);
        let (list, model) = &mut views[random.below(3)];
        if let Some(source) = source {
            (*list, *model) = source;
        }
        let start = [0, model.len(), random.below(model.len() + 1)][random.below(3)];
        let end = model.len().min(start + random.below(4));
        let added: Vec<_> = (0..random.below(6)).map(|_| random.below(elements.len())).collect();
        match random.below(8) {
            0 => (*list, *model) = (list.range(end..model.len()), model[end..].to_vec()),
            1 => assert_eq!(list.pop(), model.pop().map(|at| elements[at].clone())),
            2 if start < model.len() => (list[start], model[start]) = (elements[0].clone(), 0),
            _ => {
                let values: Vec<_> = added.iter().map(|&at| elements[at].clone()).collect();
                list.splice(start..end, &values);
                model.splice(start..end, added);
            }
        }
        for (list, model) in &views {
            assert!(list.iter().eq(model.iter().map(|&at| &elements[at])));
        }
    }
    drop(views);
    assert!(!elements.iter().any(Value::is_shared));
}

#[test]
fn a_dict_keeps_the_order_of_insertion_whatever_form_its_keys_have() {
    let mut random = Random(2);
    let (mut dict, mut model) = (Dict::new(), Vec::new());
    for step in 0..10_000_i64 {
        let number = random.below(40);
        let text = number.to_string();
        let key = [number.into(), text.as_str().into(), Value::boxed_text(text.as_bytes())][random.below(3)].clone();
        let position = model.iter().position(|&(known, _)| known == number);
        // Spells of filling alternate with spells of emptying.
        let removes = (random.below(10) == 0) == (step / 200 % 2 == 0);
        match position {
            _ if removes => {
                assert_eq!(dict.remove(&key), position.map(|at| Value::from(model.remove(at).1)))
            }
            Some(at) => model[at].1 = step,
            None => model.push((number, step)),
        }
        if !removes {
            dict.insert(key, step.into());
        }
        let expected = model.iter().flat_map(|&(number, step)| [Value::from(number), step.into()]);
        assert!(dict.to_list().iter().cloned().eq(expected));
    }
}

fn encode(units: &[u16]) -> Vec<u8> {
    let mut bytes = Vec::new();
    units.iter().for_each(|&unit| text::push(&mut bytes, unit));
    bytes
}

#[test]
fn text_is_counted_indexed_and_ordered_by_its_units() {
    const UNITS: &[u16] = &[0, 1, 0x61, 0x61, 0x7f, 0x80, 0x7ff, 0x800, 0xd83d, 0xde00, 0xffff];
    let mut random = Random(3);
    for _ in 0..1000 {
        let (mut value, mut model) = (Value::empty(), Vec::new());
        for _ in 0..4 {
            let added = random.sequence(40, UNITS);
            value.append(&encode(&added)).unwrap();
            model.extend(added);
            assert_eq!(value.char_len(), model.len());
            let at = random.below(model.len() + 1);
            assert_eq!(value.byte_offset(at), encode(&model[..at]).len());
            let other = [&model[..at], &random.sequence(3, UNITS)].concat();
            assert_eq!(text::compare(value.bytes(), &encode(&other)), model.cmp(&other));
        }
        assert!(text::units(value.bytes()).eq(model.iter().copied()));
        let unicode = String::from_utf16_lossy(&model);
        assert_eq!(text::to_utf8(value.bytes()), unicode);
        assert_eq!(text::to_utf8(&text::from_utf8(unicode.as_bytes())), unicode);
    }
}

#[test]
fn a_glob_matches_what_an_exhaustive_search_does() {
    fn exhaustive(pattern: &[&str], text: &[char]) -> bool {
        match (pattern, text) {
            (["*", rest @ ..], _) => (0..=text.len()).any(|skipped| exhaustive(rest, &text[skipped..])),
            ([part, pattern @ ..], [first, text @ ..]) => {
                (*part == "?" || part.contains(*first)) && exhaustive(pattern, text)
            }
            _ => pattern.is_empty() && text.is_empty(),
        }
    }
    let mut random = Random(4);
    for _ in 0..20_000 {
        let pattern = random.sequence(6, &["a", "é", "*", "*", "?", "[aè]", "\\*"]);
        let text = random.sequence(7, &['a', 'a', 'é', 'è', '*']);
        let (pattern_text, string) = (pattern.concat(), String::from_iter(&text));
        for nocase in [false, true] {
            let string = if nocase { string.to_uppercase() } else { string.clone() };
            let matches = glob::matches(pattern_text.as_bytes(), string.as_bytes(), nocase);
            assert_eq!(matches, exhaustive(&pattern, &text), "{pattern_text} on {string}");
        }
    }
}
