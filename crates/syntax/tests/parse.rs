//! The shapes of trees, the wording of errors, and the limits.

use pinion_syntax::expr::{self, Expr, Node};
use pinion_syntax::{Command, MAX_NESTING, ParseError, ParseErrorKind, Parser, Part, Span, SubstFlags, WordKind};
use pinion_syntax::{is_complete, parse_subst};

fn parse(script: &str) -> Result<Vec<Command>, ParseError> {
    Parser::new(script.as_bytes(), 0..script.len()).collect()
}

fn show_parts(text: &str, parts: &[Part]) -> String {
    let show = |part: &Part| match part {
        Part::Text(span) => text[span.range()].to_string(),
        Part::Escape(span) => format!("escape({})", &text[span.range()]),
        Part::Variable { name, index: None, .. } => format!("variable({})", &text[name.range()]),
        Part::Variable { name, index: Some(index), .. } => {
            format!("element({}, {})", &text[name.range()], show_parts(text, index))
        }
        Part::Script { commands, .. } => format!("script({})", show_commands(text, commands)),
    };
    parts.iter().map(show).collect::<Vec<_>>().join("+")
}

fn show_commands(text: &str, commands: &[Command]) -> String {
    let show = |command: &Command| {
        let words = command.words.iter().map(|word| {
            let value = match &word.kind {
                WordKind::Parts(parts) => show_parts(text, parts),
                _ => String::from_utf8(word.constant(text.as_bytes()).unwrap().into_owned()).unwrap(),
            };
            if word.expand { format!("expand({value})") } else { value }
        });
        words.collect::<Vec<_>>().join("|")
    };
    commands.iter().map(show).collect::<Vec<_>>().join("; ")
}

#[test]
fn scripts() {
    for (script, tree) in [
        ("a {b {c}} \"d e\"\n\n# f \\\n g\nh;;i", "a|b {c}|d e; h; i"),
        ("a\\\n  b {c\\\n  d\\\\\ne}", "a|b|c d\\\\\ne"),
        ("a$ $ b] c\\", "a$|$|b]|c\\"),
        ("$a::b:c ${d e} ${f(g)}", "variable(a::b)+:c|variable(d e)|element(f, g)"),
        ("$(a b) $c($d\\n)e", "element(, a b)|element(c, variable(d)+escape(\\n))+e"),
        ("a [b; #]\n c \"]\"]d", "a|script(b; c|])+d"),
        ("a; {*}{} {*}\" \"; [b; {*}{}]", "a; script(b)"),
        ("{*}$a {*} [b {*}]", "expand(variable(a))|*|script(b|*)"),
    ] {
        assert_eq!(show_commands(script, &parse(script).unwrap()), tree);
    }
}

#[test]
fn comments_and_terminators() {
    let script = b" # one\n # two\n a b ] c";
    let mut parser = Parser::new(script, 0..script.len());
    assert_eq!(parser.command(true).unwrap().span.of(script), b"a b ");
    assert_eq!(parser.comments().unwrap().of(script), b"# one\n # two\n");
    assert_eq!(&script[parser.position()..], b" c");
}

#[test]
fn script_errors() {
    for (script, message, shown) in [
        ("x; a {b\n #{\n", "missing close-brace: possible unbalanced brace in comment", "a {"),
        ("a [b \"c] d", "missing \"", "a [b \""),
        ("a [b", "missing close-bracket", "a ["),
        ("a {b}c d", "extra characters after close-brace", "a {b}c"),
        ("a \"b\"é", "extra characters after close-quote", "a \"b\""),
        ("a $b(c", "missing )", "a $b("),
        ("a ${b", "missing close-brace for variable name", "a ${"),
    ] {
        let error = parse(script).unwrap_err();
        assert_eq!((error.message(), &script[error.command_span(script.as_bytes()).range()]), (message, shown));
    }
}

#[test]
fn completeness() {
    for script in ["", "a\\", "a \\\n ", "{a}b {", "# {"] {
        assert!(is_complete(script.as_bytes()), "{script}");
    }
    for script in ["a\\\n", "# a\\\n", "a {", "a [b", "a \"", "a $b("] {
        assert!(!is_complete(script.as_bytes()), "{script}");
    }
}

#[test]
fn templates() {
    let template = "\\n$a([b])[c; d \"";
    let broken = parse_subst(template.as_bytes(), 0..template.len(), SubstFlags::ALL);
    assert_eq!(show_parts(template, &broken.parts), "escape(\\n)+element(a, script(b))+script(c)");
    assert_eq!(broken.error.unwrap().kind, ParseErrorKind::MissingQuote);
    let flags = SubstFlags { backslashes: false, commands: false, variables: true };
    let parts = parse_subst(template.as_bytes(), 0..template.len(), flags).parts;
    assert_eq!(show_parts(template, &parts), "\\n+element(a, script(b))+[c; d \"");
}

#[test]
fn nesting_limit() {
    let check = || {
        for (open, close) in [("[", "]"), ("\"[", "]\""), ("$a(", ")")] {
            let nest = |depth: u32| open.repeat(depth as usize) + "$b" + &close.repeat(depth as usize);
            assert!(parse(&nest(MAX_NESTING)).is_ok());
            assert_eq!(parse(&nest(MAX_NESTING + 1)).unwrap_err().kind, ParseErrorKind::TooDeep);
            assert_eq!(parse(&nest(200_000)).unwrap_err().kind, ParseErrorKind::TooDeep);
        }
    };
    std::thread::Builder::new().stack_size(4 << 20).spawn(check).unwrap().join().unwrap();
}

fn show_expression(text: &str, tree: &Expr, id: expr::NodeId) -> String {
    let show = |id: &expr::NodeId| show_expression(text, tree, *id);
    match &tree.nodes[id] {
        Node::Literal(_) | Node::Word(_) => text[tree.spans[id].range()].to_string(),
        Node::Unary(operator, operand) => format!("{operator:?}({})", show(operand)),
        Node::Binary(operator, left, right) => {
            format!("{operator:?}({} {})", show(left), show(right))
        }
        Node::And(left, right) => format!("And({} {})", show(left), show(right)),
        Node::Or(left, right) => format!("Or({} {})", show(left), show(right)),
        Node::Choice(test, then, otherwise) => {
            format!("If({} {} {})", show(test), show(then), show(otherwise))
        }
        Node::Call { name, arguments } => {
            format!("{}({})", &text[name.range()], arguments.iter().map(show).collect::<Vec<_>>().join(" "))
        }
    }
}

#[test]
fn expressions() {
    for (text, shape) in [
        ("1-2-3*(4+$a)", "Sub(Sub(1 2) Mul(3 Add(4 $a)))"),
        ("-2**3**4", "Pow(Minus(2) Pow(3 4))"),
        ("1eq2 == 3 in {a}", "In(Eq(StrEq(1 2) 3) {a})"),
        ("1?2?3:4:5?6:7", "If(1 If(2 3 4) If(5 6 7))"),
        ("t || no && ![a]", "Or(t And(no Not([a])))"),
        ("f (g(), 1?2:3, nano(inf))", "f(g() If(1 2 3) nano(inf))"),
    ] {
        let tree = expr::parse(text.as_bytes(), 0..text.len()).unwrap();
        assert_eq!(show_expression(text, &tree, tree.root), shape);
        assert_eq!(tree.spans[tree.root], Span::new(0, text.len()));
    }
}

#[test]
fn expression_errors() {
    for (text, message) in [
        ("1 + * 2", "missing operand at _@_\nin expression \"1 + _@_* 2\""),
        ("(1 ? 2)", "missing operator \":\" at _@_\nin expression \"(1 ? 2_@_)\""),
        ("f(1:2)", "unexpected operator \":\" without preceding \"?\"\nin expression \"f(1:2)\""),
        (
            "1000000 + 2000000 + 3000000 = 4",
            "incomplete operator \"=\"\nin expression \"...0 + 2000000 + 3000000 = 4\"",
        ),
        (
            "09",
            "invalid bareword \"09\"\nin expression \"09\";\n\
             should be \"$09\" or \"{09}\" or \"09(...)\" or ... (invalid octal number?)",
        ),
    ] {
        let error = expr::parse(text.as_bytes(), 0..text.len()).unwrap_err();
        assert_eq!(String::from_utf8(error.message).unwrap(), message);
    }
}

#[test]
fn deep_expressions() {
    let text = "-(".repeat(50_000) + "1" + &")".repeat(50_000);
    assert_eq!(expr::parse(text.as_bytes(), 0..text.len()).unwrap().nodes.len(), 50_001);
}
