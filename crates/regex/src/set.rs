//! Sets of characters.
//!
//! The ASCII members of a set are a bitmap. The others are never listed: a set keeps the ranges and named classes it
//! was written with, and asks the Unicode tables about a character only when the text has one.

use pinion_value::text::unicode;

/// The bits of the ASCII characters from `first` to `last`.
const fn span(first: u8, last: u8) -> u128 {
    u128::MAX >> (127 - last) & u128::MAX << first
}

const fn bits(mut characters: &[u8]) -> u128 {
    let mut bits = 0;
    while let [first, rest @ ..] = characters {
        bits |= 1 << *first;
        characters = rest;
    }
    bits
}

/// A named class of characters.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Class {
    Alnum,
    Alpha,
    Ascii,
    Blank,
    Control,
    Digit,
    Graph,
    HexDigit,
    Lower,
    Print,
    Punct,
    Space,
    Upper,
    Word,
}

impl Class {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "alnum" => Self::Alnum,
            "alpha" => Self::Alpha,
            "ascii" => Self::Ascii,
            "blank" => Self::Blank,
            "cntrl" => Self::Control,
            "digit" => Self::Digit,
            "graph" => Self::Graph,
            "lower" => Self::Lower,
            "print" => Self::Print,
            "punct" => Self::Punct,
            "space" => Self::Space,
            "upper" => Self::Upper,
            "xdigit" => Self::HexDigit,
            _ => return None,
        })
    }

    pub const fn ascii(self) -> u128 {
        const DIGITS: u128 = span(b'0', b'9');
        const LETTERS: u128 = span(b'a', b'z') | span(b'A', b'Z');
        match self {
            Self::Alnum => LETTERS | DIGITS,
            Self::Alpha => LETTERS,
            Self::Ascii => u128::MAX,
            Self::Blank => const { bits(b" \t") },
            Self::Control => span(0, 0x1f) | 1 << 0x7f,
            Self::Digit => DIGITS,
            Self::Graph => span(b'!', b'~'),
            Self::HexDigit => DIGITS | span(b'a', b'f') | span(b'A', b'F'),
            Self::Lower => span(b'a', b'z'),
            Self::Print => span(b' ', b'~'),
            Self::Punct => const { bits(b"!\"#%&'()*,-./:;?@[\\]_{}") },
            Self::Space => span(b'\t', b'\r') | 1 << b' ',
            Self::Upper => span(b'A', b'Z'),
            Self::Word => LETTERS | DIGITS | 1 << b'_',
        }
    }

    pub fn contains(self, unit: u16) -> bool {
        if unit < 0x80 {
            return self.ascii() >> unit & 1 != 0;
        }
        match self {
            Self::Ascii | Self::Blank | Self::HexDigit => false,
            Self::Alnum => unicode::is_alnum(unit),
            Self::Alpha => unicode::is_alpha(unit),
            Self::Control => unicode::is_control(unit),
            Self::Digit => unicode::is_digit(unit),
            Self::Graph => unicode::is_graph(unit),
            Self::Lower => unicode::is_lower(unit),
            Self::Print => unicode::is_print(unit) || unicode::is_space(unit),
            Self::Punct => unicode::is_punct(unit),
            Self::Space => unicode::is_space(unit),
            Self::Upper => unicode::is_upper(unit),
            Self::Word => unicode::is_word(unit),
        }
    }

    /// The stand-ins of which this class has some characters, and those of which it has all.
    fn stand_ins(self) -> (u128, u128) {
        match self {
            Self::Ascii | Self::Blank | Self::HexDigit => (0, 0),
            Self::Digit => (WIDE_DIGIT, WIDE_DIGIT),
            Self::Space => (WIDE_SPACE, WIDE_SPACE),
            Self::Word => (WIDE_DIGIT | WIDE_LETTER, WIDE_DIGIT | WIDE_LETTER),
            Self::Alnum => (WIDE_DIGIT | WIDE_LETTER, WIDE_DIGIT),
            Self::Alpha | Self::Lower | Self::Upper => (WIDE_LETTER, 0),
            Self::Control | Self::Graph | Self::Print | Self::Punct => (WIDE, 0),
        }
    }
}

/// The lower, upper and title case of a character.
pub(crate) fn cases(unit: u16) -> [u16; 3] {
    [unicode::to_lower(unit), unicode::to_upper(unit), unicode::to_title(unit)]
}

#[derive(Default, PartialEq)]
pub(crate) struct CharSet {
    /// The ASCII members, with any negation already applied.
    pub ascii: u128,
    ranges: Vec<(u16, u16)>,
    classes: smallvec::SmallVec<[Class; 8]>,
    negated: bool,
}

impl CharSet {
    pub fn add(&mut self, unit: u16) {
        self.add_range(unit, unit);
    }

    pub fn add_range(&mut self, first: u16, last: u16) {
        if first < 0x80 {
            self.ascii |= span(first as u8, last.min(0x7f) as u8);
        }
        if last >= 0x80 {
            self.ranges.push((first, last));
        }
    }

    /// Adds the other cases of the characters from `first` to `last`.
    pub fn add_cases(&mut self, first: u16, last: u16) {
        for case in (first..=last).flat_map(cases) {
            if !(first..=last).contains(&case) {
                self.add(case);
            }
        }
    }

    pub fn add_class(&mut self, class: Class) {
        self.ascii |= class.ascii();
        if !self.classes.contains(&class) {
            self.classes.push(class);
        }
    }

    /// Ends the adding of members.
    pub fn finish(&mut self, negated: bool) {
        self.ranges.sort_unstable();
        self.ranges.dedup_by(|next, kept| {
            let joins = next.0 <= kept.1.saturating_add(1);
            if joins {
                kept.1 = kept.1.max(next.1);
            }
            joins
        });
        self.negated = negated;
        if negated {
            self.ascii = !self.ascii;
        }
    }

    #[inline]
    pub fn contains(&self, unit: u16) -> bool {
        if unit < 0x80 { self.ascii >> unit & 1 != 0 } else { self.contains_wide(unit) }
    }

    fn contains_wide(&self, unit: u16) -> bool {
        let range = self.ranges.get(self.ranges.partition_point(|range| range.1 < unit));
        let listed =
            range.is_some_and(|range| range.0 <= unit) || self.classes.iter().any(|class| class.contains(unit));
        listed != self.negated
    }

    pub fn outline(&self) -> Outline {
        let stand_ins = self.classes.iter().map(|class| class.stand_ins());
        let wide = if self.negated {
            stand_ins.fold(WIDE, |wide, (_, all)| wide & !all)
        } else {
            let listed = if self.ranges.is_empty() { 0 } else { WIDE };
            stand_ins.fold(listed, |wide, (some, _)| wide | some)
        };
        Outline(self.ascii | wide)
    }
}

const WIDE_DIGIT: u128 = 1 << b'7';
const WIDE_LETTER: u128 = 1 << b'Q';
const WIDE_SPACE: u128 = 1 << 0x0b;
const WIDE_OTHER: u128 = 1 << 0x7f;
const WIDE: u128 = WIDE_DIGIT | WIDE_LETTER | WIDE_SPACE | WIDE_OTHER;

/// A superset of some characters that is cheap to combine and compare.
///
/// It is a bitmap of ASCII, in which a digit, a letter, a space and a control character also stand in for all the
/// other characters of their kind. Sets whose outlines do not overlap have no character in common.
#[derive(Clone, Copy, Default)]
pub(crate) struct Outline(u128);

impl Outline {
    #[inline]
    pub fn of(unit: u16) -> Self {
        Self(match unit {
            ..0x80 => 1 << unit,
            _ if Class::Digit.contains(unit) => WIDE_DIGIT,
            _ if Class::Word.contains(unit) => WIDE_LETTER,
            _ if Class::Space.contains(unit) => WIDE_SPACE,
            _ => WIDE_OTHER,
        })
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn may_contain(self, unit: u16) -> bool {
        self.overlaps(Self::of(unit))
    }

    /// Whether a member may be written starting with `byte`.
    #[inline]
    pub fn may_begin(self, byte: u8) -> bool {
        if byte.is_ascii() { self.0 >> byte & 1 != 0 } else { self.may_be_wide() }
    }

    pub fn ascii(self) -> u128 {
        self.0
    }

    /// Whether a member may be written with more than one byte, as NUL is.
    pub fn may_be_wide(self) -> bool {
        self.0 & (WIDE | 1) != 0
    }
}

impl std::ops::BitOr for Outline {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// The characters of an ASCII bitmap, in order.
pub(crate) fn members(mut bitmap: u128) -> impl Iterator<Item = u8> {
    std::iter::from_fn(move || {
        let member = (bitmap != 0).then(|| bitmap.trailing_zeros() as u8)?;
        bitmap &= bitmap - 1;
        Some(member)
    })
}
