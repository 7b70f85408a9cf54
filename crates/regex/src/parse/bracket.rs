//! Parses bracket expressions.

use pinion_value::interrupt;

use super::Parser;
use super::lexer::{Token, symbol};
use crate::about::Note;
use crate::flags::{Fault, Flags};
use crate::set::{CharSet, Class};
use crate::tree::NodeId;

/// The names of the ASCII characters in order, with commas between the names of one. A letter is its own name.
const CHARACTER_NAMES: &str = "NUL SOH STX ETX EOT ENQ ACK BEL,alert BS,backspace HT,tab LF,newline \
    VT,vertical-tab FF,form-feed CR,carriage-return SO SI DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC IS4,FS \
    IS3,GS IS2,RS IS1,US space exclamation-mark quotation-mark number-sign dollar-sign percent-sign ampersand \
    apostrophe left-parenthesis right-parenthesis asterisk plus-sign comma hyphen,hyphen-minus period,full-stop \
    slash,solidus zero one two three four five six seven eight nine colon semicolon less-than-sign equals-sign \
    greater-than-sign question-mark commercial-at A B C D E F G H I J K L M N O P Q R S T U V W X Y Z \
    left-square-bracket backslash,reverse-solidus right-square-bracket circumflex,circumflex-accent \
    underscore,low-line grave-accent a b c d e f g h i j k l m n o p q r s t u v w x y z \
    left-brace,left-curly-bracket vertical-line right-brace,right-curly-bracket tilde DEL";

/// tclsh spells `\w` out, so its last member can begin a range.
const LAST_CONNECTOR: u16 = 0xff3f;

#[derive(Clone, Copy)]
enum Item {
    Char(u16),
    /// The `-` of a range.
    Dash,
    /// `[.`
    Collating,
    /// `[=`
    Equivalence,
    /// `[:`
    NamedClass,
    Shorthand(Class),
    Close,
}

impl<'a> Parser<'a> {
    /// Reads what follows the `[` of a bracket expression.
    pub(super) fn read_bracket(&mut self) -> Result<NodeId, Fault> {
        let negated = self.eat("^");
        let mut set = CharSet::default();
        let mut item = match self.rest.split_first() {
            Some((&unit, rest)) if matches!(symbol(unit), b']' | b'-') => {
                self.rest = rest;
                Item::Char(unit)
            }
            _ => self.read_item()?,
        };
        while !interrupt::is_stopped() {
            item = match item {
                Item::Close => return Ok(self.finish_set(set, negated)),
                Item::Dash => return Err(Fault::Range),
                Item::Char(unit) => self.read_range(unit, &mut set)?,
                Item::Collating => {
                    let unit = self.read_element(".]")?;
                    self.read_range(unit, &mut set)?
                }
                Item::Equivalence => {
                    let unit = self.read_element("=]")?;
                    self.add_character(&mut set, unit);
                    self.read_item()?
                }
                Item::NamedClass => {
                    set.add_class(self.read_class()?);
                    self.read_item()?
                }
                Item::Shorthand(class) => {
                    set.add_class(class);
                    match class {
                        Class::Word => self.read_range(LAST_CONNECTOR, &mut set)?,
                        _ => self.read_item()?,
                    }
                }
            };
        }
        Err(Fault::TooComplex)
    }

    fn read_item(&mut self) -> Result<Item, Fault> {
        let unit = self.next_unit().ok_or(Fault::Brackets)?;
        let item = match symbol(unit) {
            b']' => Item::Close,
            b'-' if !self.sees("]") => Item::Dash,
            b'[' if self.rest.is_empty() => return Err(Fault::Brackets),
            b'[' if self.eat(".") => Item::Collating,
            b'[' if self.eat("=") => Item::Equivalence,
            b'[' if self.eat(":") => Item::NamedClass,
            b'\\' => {
                self.notes.add(Note::BackslashInBrackets);
                if !self.is_advanced() {
                    return Ok(Item::Char(unit));
                }
                self.notes.add(Note::NotPosix);
                match self.read_escape()? {
                    Token::Char(unit) => Item::Char(unit),
                    Token::Class { class: Some(class), negated: false } => Item::Shorthand(class),
                    _ => return Err(Fault::Escape),
                }
            }
            _ => Item::Char(unit),
        };
        if matches!(item, Item::Equivalence | Item::NamedClass) {
            self.notes.add(Note::Locale);
        }
        Ok(item)
    }

    /// Adds `first`, or the range that it begins, and returns the item after.
    fn read_range(&mut self, first: u16, set: &mut CharSet) -> Result<Item, Fault> {
        let next = self.read_item()?;
        if !matches!(next, Item::Dash) {
            self.add_character(set, first);
            return Ok(next);
        }
        let last = match self.read_item()? {
            Item::Char(unit) => unit,
            Item::Dash => b'-'.into(),
            Item::Collating => self.read_element(".]")?,
            _ => return Err(Fault::Range),
        };
        let next = self.read_item()?;
        if first > last {
            return Err(Fault::Range);
        }
        if first < last {
            self.notes.add(Note::Unportable);
        }
        set.add_range(first, last);
        if self.flags.has(Flags::NO_CASE) {
            set.add_cases(first, last);
        }
        Ok(next)
    }

    /// Reads a name and its `terminator`.
    fn read_name(&mut self, terminator: &str) -> Result<&'a [u16], Fault> {
        let (name, mut length) = (self.rest, 0);
        while !self.eat(terminator) {
            self.next_unit().ok_or(Fault::Brackets)?;
            length += 1;
        }
        Ok(&name[..length])
    }

    /// The fault of an unknown name, unless the next item has one. tclsh reads that far ahead.
    fn unknown_name(&mut self, fault: Fault) -> Fault {
        self.read_item().err().unwrap_or(fault)
    }

    fn read_element(&mut self, terminator: &str) -> Result<u16, Fault> {
        let name = match self.read_name(terminator)? {
            &[unit] => return Ok(unit),
            name => String::from_utf16_lossy(name),
        };
        self.notes.add(Note::Locale);
        let code = CHARACTER_NAMES.split(' ').position(|names| names.split(',').any(|known| known == name));
        code.map(|code| code as u16).ok_or_else(|| self.unknown_name(Fault::CollatingElement))
    }

    fn read_class(&mut self) -> Result<Class, Fault> {
        match Class::named(&String::from_utf16_lossy(self.read_name(":]")?)) {
            Some(Class::Lower | Class::Upper) if self.flags.has(Flags::NO_CASE) => Ok(Class::Alnum),
            class => class.ok_or_else(|| self.unknown_name(Fault::Class)),
        }
    }
}
