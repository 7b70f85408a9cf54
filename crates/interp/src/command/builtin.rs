//! The declaration of a built-in command, from which its argument check and usage error follow.

use pinion_value::Value;

use crate::{Exception, Interp, TclResult};

pub struct Builtin {
    pub name: &'static str,
    /// The arguments, as "wrong # args" shows them.
    pub usage: &'static str,
    pub function: fn(&Interp, &[Value]) -> TclResult,
    /// Whether a safe interpreter may have it.
    pub is_safe: bool,
    min_words: usize,
    max_words: usize,
}

impl Builtin {
    /// The function is called only with a number of arguments that `usage` allows: a word between question marks is
    /// optional, and `...` lifts the upper bound.
    pub const fn new(name: &'static str, usage: &'static str, function: fn(&Interp, &[Value]) -> TclResult) -> Self {
        let text = usage.as_bytes();
        let (mut min_words, mut max_words, mut open_groups, mut position) = (1, 1usize, 0u32, 0);
        while position < text.len() {
            while position < text.len() && text[position] == b'?' {
                open_groups += 1;
                position += 1;
            }
            if text[position] == b'.' {
                max_words = usize::MAX;
            } else {
                min_words += (open_groups == 0) as usize;
                max_words = max_words.saturating_add(1);
            }
            while position < text.len() && text[position] != b' ' {
                if text[position] == b'?' {
                    open_groups = open_groups.saturating_sub(1);
                } else if text[position] == b'.' && position > 0 && text[position - 1] == b'.' {
                    max_words = usize::MAX;
                }
                position += 1;
            }
            position += 1;
        }
        Self { name, usage, function, is_safe: true, min_words, max_words }
    }

    /// Overrides the bounds on the number of arguments, for a usage that does not tell them.
    pub const fn taking(self, min_arguments: usize, max_arguments: usize) -> Self {
        Self { min_words: min_arguments + 1, max_words: max_arguments.saturating_add(1), ..self }
    }

    /// Leaves the number of arguments for the function to check.
    pub const fn unchecked(self) -> Self {
        self.taking(0, usize::MAX)
    }

    /// Marks a command that safe interpreters must hide.
    pub const fn unsafe_command(self) -> Self {
        Self { is_safe: false, ..self }
    }

    #[inline(always)]
    pub fn accepts(&self, word_count: usize) -> bool {
        self.min_words <= word_count && word_count <= self.max_words
    }

    #[inline(always)]
    pub fn call(&self, interp: &Interp, words: &[Value]) -> TclResult {
        if self.accepts(words.len()) { (self.function)(interp, words) } else { Err(self.usage_error(words)) }
    }

    #[cold]
    pub fn usage_error(&self, words: &[Value]) -> Exception {
        Exception::usage(&words[..words.len().min(1)], self.usage)
    }
}
