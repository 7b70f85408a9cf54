//! Long texts that are compiled in.

/// Like `include_str!`, but the text is in a static with a name. The linker can then keep it apart from the short
/// literals, so that a start, which reads many of those, maps fewer pages.
#[macro_export]
macro_rules! include_apart {
    ($path:expr) => {{
        static BYTES: [u8; include_bytes!($path).len()] = *include_bytes!($path);
        match str::from_utf8(&BYTES) {
            Ok(text) => text,
            Err(_) => panic!("the file is not UTF-8"),
        }
    }};
}
