//! The operators of expressions that evaluate all their operands.

/// Declares an enum of operators together with their spellings.
macro_rules! operators {
    ($(#[$doc:meta])* $name:ident { $($variant:ident $symbol:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[repr(u8)]
        pub enum $name {
            $($variant,)*
        }

        impl $name {
            /// Every operator, in the order of its discriminant.
            pub const ALL: &[$name] = &[$($name::$variant,)*];

            /// The operator as an expression spells it.
            pub const fn symbol(self) -> &'static str {
                match self {
                    $($name::$variant => $symbol,)*
                }
            }
        }
    };
}

operators! {
    /// An operator with one operand.
    UnaryOp {
        Plus "+",
        Minus "-",
        BitNot "~",
        Not "!",
    }
}

operators! {
    /// An operator with two operands.
    BinaryOp {
        Add "+",
        Sub "-",
        Mul "*",
        Div "/",
        Rem "%",
        Pow "**",
        Shl "<<",
        Shr ">>",
        BitAnd "&",
        BitOr "|",
        BitXor "^",
        Lt "<",
        Gt ">",
        Le "<=",
        Ge ">=",
        Eq "==",
        Ne "!=",
        StrEq "eq",
        StrNe "ne",
        In "in",
        NotIn "ni",
    }
}

impl BinaryOp {
    /// Whether the result is always 0 or 1, and the operands need not be numbers.
    pub const fn is_test(self) -> bool {
        self as u8 >= BinaryOp::Lt as u8
    }

    /// Whether this is an arithmetic operator that is not only for integers.
    pub const fn takes_doubles(self) -> bool {
        matches!(self, BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul | BinaryOp::Div | BinaryOp::Pow)
    }
}
