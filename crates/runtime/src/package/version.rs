//! Version numbers, and the requirements that they may satisfy.
//!
//! A version stays text. It is read as a sequence of fields of any size, in which `a` and `b` are fields of their own
//! that sort before every number, and missing fields count as zero.

use std::cmp::Ordering;
use std::iter;

use pinion_value::{Error, Value};

/// Text that has been checked to be a version.
#[derive(Clone)]
pub struct Version(Value);

/// One of the forms `min`, `min-` and `min-max`.
#[derive(Clone)]
pub struct Requirement {
    text: Value,
    min: Version,
    max: Bound,
}

#[derive(Clone)]
enum Bound {
    SameMajor,
    Unbounded,
    Below(Version),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Field<'a> {
    Alpha,
    Beta,
    /// Without leading zeros, so that the longer number is the greater.
    Number {
        length: usize,
        digits: &'a [u8],
    },
}

const ZERO: Field = Field::Number { length: 0, digits: b"" };

impl Version {
    pub fn parse(text: &Value) -> Result<Self, Error> {
        let bytes = text.bytes();
        let mut numbers = bytes.split(|byte| matches!(byte, b'.' | b'a' | b'b'));
        if numbers.all(|digits| !digits.is_empty() && digits.iter().all(u8::is_ascii_digit))
            && bytes.iter().filter(|byte| byte.is_ascii_alphabetic()).count() <= 1
        {
            return Ok(Self(text.clone()));
        }
        Err(Error::new([b"expected version number but got \"", bytes, b"\""].concat())
            .with_code(["TCL", "VALUE", "VERSION"]))
    }

    pub fn text(&self) -> &Value {
        &self.0
    }

    pub fn is_stable(&self) -> bool {
        !self.0.bytes().iter().any(u8::is_ascii_alphabetic)
    }

    pub fn compare(&self, other: &Self) -> Ordering {
        compare_fields(self.fields(), other.fields())
    }

    /// Whether it meets any of the requirements, or there are none.
    pub fn satisfies(&self, requirements: &[Requirement]) -> bool {
        requirements.is_empty() || requirements.iter().any(|requirement| requirement.admits(self))
    }

    /// Whether it is no older than the first alpha release of `bound`.
    fn reaches(&self, bound: &Self) -> bool {
        compare_fields(self.fields(), bound.fields().chain([Field::Alpha])).is_ge()
    }

    fn fields(&self) -> impl Iterator<Item = Field<'_>> {
        let runs = self.0.bytes().chunk_by(|left, right| left.is_ascii_digit() && right.is_ascii_digit());
        runs.filter_map(|run| match run {
            b"." => None,
            b"a" => Some(Field::Alpha),
            b"b" => Some(Field::Beta),
            _ => {
                let digits = &run[run.iter().take_while(|&&digit| digit == b'0').count()..];
                Some(Field::Number { length: digits.len(), digits })
            }
        })
    }
}

fn compare_fields<'a>(
    mut left: impl Iterator<Item = Field<'a>>,
    mut right: impl Iterator<Item = Field<'a>>,
) -> Ordering {
    iter::from_fn(|| match (left.next(), right.next()) {
        (None, None) => None,
        (left, right) => Some(left.unwrap_or(ZERO).cmp(&right.unwrap_or(ZERO))),
    })
    .find(|order| order.is_ne())
    .unwrap_or(Ordering::Equal)
}

impl Requirement {
    pub fn parse(text: &Value) -> Result<Self, Error> {
        let version = |part: &[u8]| Version::parse(&part.into());
        let parts: Vec<&[u8]> = text.bytes().split(|&byte| byte == b'-').collect();
        let (min, max) = match parts[..] {
            [min] => (version(min)?, Bound::SameMajor),
            [min, b""] => (version(min)?, Bound::Unbounded),
            [min, max] => (version(min)?, Bound::Below(version(max)?)),
            _ => {
                let message = [b"expected versionMin-versionMax but got \"", text.bytes(), b"\""].concat();
                return Err(Error::new(message).with_code(["TCL", "VALUE", "VERSIONRANGE"]));
            }
        };
        Ok(Self { text: text.clone(), min, max })
    }

    pub fn exactly(version: Version) -> Self {
        let text = format!("{0}-{0}", version.0).into();
        Self { text, min: version.clone(), max: Bound::Below(version) }
    }

    pub fn text(&self) -> &Value {
        &self.text
    }

    /// The version of a requirement that was written as just that, or with `-exact`.
    pub fn single_version(&self) -> Option<&Version> {
        (matches!(self.max, Bound::SameMajor) || self.is_exact()).then_some(&self.min)
    }

    /// How error messages put it.
    pub fn describe(&self) -> String {
        if self.is_exact() { format!("exactly {}", self.min.0) } else { self.text.to_string() }
    }

    fn is_exact(&self) -> bool {
        matches!(&self.max, Bound::Below(max) if max.0 == self.min.0)
    }

    fn admits(&self, version: &Version) -> bool {
        match &self.max {
            Bound::Below(max) if max.compare(&self.min).is_eq() => version.compare(max).is_eq(),
            _ if !version.reaches(&self.min) => false,
            Bound::Below(max) => !version.reaches(max),
            Bound::SameMajor => version.fields().next() == self.min.fields().next(),
            Bound::Unbounded => true,
        }
    }
}
