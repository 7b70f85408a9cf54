//! The options of compiling, and the ways it can fail.

use std::ops::{BitOr, BitOrAssign};

use pinion_value::Error;

/// How a pattern is read. The bits are those of the C interface's `TCL_REG_*` constants.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Flags(pub u32);

impl Flags {
    pub const BASIC: Self = Self(0);
    pub const EXTENDED: Self = Self(0o1);
    pub(crate) const ADVANCED_FEATURES: Self = Self(0o2);
    /// The syntax of `regexp` and the other commands.
    pub const ADVANCED: Self = Self(0o3);
    /// No character is special.
    pub const QUOTE: Self = Self(0o4);
    pub const NO_CASE: Self = Self(0o10);
    /// Parentheses do not capture.
    pub const NO_GROUPS: Self = Self(0o20);
    /// White space and comments are ignored.
    pub const EXPANDED: Self = Self(0o40);
    /// `.` and `[^...]` do not match a newline.
    pub const LINE_STOP: Self = Self(0o100);
    /// `^` and `$` match at every line.
    pub const LINE_ANCHOR: Self = Self(0o200);
    pub const LINE: Self = Self(0o300);
    /// A match must begin where the text does.
    pub const AT_START: Self = Self(0o2000);

    /// The advanced syntax, with or without regard to case.
    pub const fn advanced(no_case: bool) -> Self {
        Self(Self::ADVANCED.0 | if no_case { Self::NO_CASE.0 } else { 0 })
    }

    /// Whether any of the bits of `other` is set.
    pub const fn has(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub(crate) const fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

impl BitOr for Flags {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Flags {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

/// Why a pattern does not compile.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Fault {
    Backreference,
    Braces,
    Brackets,
    Class,
    CollatingElement,
    Count,
    Director,
    EmbeddedOption,
    Escape,
    Flags,
    Parentheses,
    Quantifier,
    Range,
    /// This also stands in for the error that a limit has deferred.
    TooComplex,
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        let (code, reason) = match fault {
            Fault::Backreference => ("REG_ESUBREG", "invalid backreference number"),
            Fault::Braces => ("REG_EBRACE", "braces {} not balanced"),
            Fault::Brackets => ("REG_EBRACK", "brackets [] not balanced"),
            Fault::Class => ("REG_ECTYPE", "invalid character class"),
            Fault::CollatingElement => ("REG_ECOLLATE", "invalid collating element"),
            Fault::Count => ("REG_BADBR", "invalid repetition count(s)"),
            Fault::Director => ("REG_BADPAT", "invalid regexp (reg version 0.8)"),
            Fault::EmbeddedOption => ("REG_BADOPT", "invalid embedded option"),
            Fault::Escape => ("REG_EESCAPE", "invalid escape \\ sequence"),
            Fault::Flags => ("REG_INVARG", "invalid argument to regex function"),
            Fault::Parentheses => ("REG_EPAREN", "parentheses () not balanced"),
            Fault::Quantifier => ("REG_BADRPT", "quantifier operand invalid"),
            Fault::Range => ("REG_ERANGE", "invalid character range"),
            Fault::TooComplex => ("REG_ETOOBIG", "regular expression is too complex"),
        };
        Error::new(format!("couldn't compile regular expression pattern: {reason}")).with_code(["REGEXP", code, reason])
    }
}
