//! The header that the gzip format (RFC 1952) puts before compressed data.

use pinion_value::search;
use pinion_value::{Dict, Error, Value};
use zlib_rs::crc32::crc32;

use crate::encoding::Encoding;

pub(super) const MAGIC: [u8; 2] = [0x1F, 0x8B];
const DEFLATED: u8 = 8;
const IS_TEXT: u8 = 1;
const HAS_CHECKSUM: u8 = 2;
const HAS_EXTRA: u8 = 4;
const HAS_FILE_NAME: u8 = 8;
const HAS_COMMENT: u8 = 16;
const UNIX: u8 = 3;
const UNKNOWN_SYSTEM: u8 = 255;

#[derive(Clone, Default)]
pub struct Header {
    /// In ISO 8859-1, like the comment.
    file_name: Option<Vec<u8>>,
    comment: Option<Vec<u8>>,
    time: u32,
    system: u8,
    is_text: bool,
    has_checksum: bool,
}

impl Header {
    /// The header to write when the user describes none.
    pub(super) fn plain() -> Header {
        Header { system: UNIX, ..Header::default() }
    }

    pub fn from_dict(description: &Value) -> Result<Header, Error> {
        let description = description.as_dict()?;
        let get = |key: &str| description.get(key.as_bytes());
        let text = |key| {
            let encoded = Encoding::latin1().encode_all(get(key)?.bytes());
            encoded.split(|&byte| byte == 0).next().map(Vec::from)
        };
        let number = |key| get(key).map_or(Ok(0), Value::as_int);
        Ok(Header {
            file_name: text("filename"),
            comment: text("comment"),
            time: number("time")? as u32,
            system: number("os")? as u8,
            is_text: get("type").map_or(Ok(0), |kind| kind.as_exact_choice(&["binary", "text"], "type"))? == 1,
            has_checksum: get("crc").map_or(Ok(false), Value::as_bool)?,
        })
    }

    pub fn to_dict(&self) -> Dict {
        let text = |text: &Option<Vec<u8>>| text.as_ref().map(|text| Encoding::latin1().decode_all(text).into());
        let entries: [(&str, Option<Value>); 6] = [
            ("comment", text(&self.comment)),
            ("crc", Some(self.has_checksum.into())),
            ("filename", text(&self.file_name)),
            ("os", (self.system != UNKNOWN_SYSTEM).then(|| i64::from(self.system).into())),
            ("time", (self.time != 0).then(|| i64::from(self.time).into())),
            ("type", Some(if self.is_text { "text" } else { "binary" }.into())),
        ];
        entries.into_iter().filter_map(|(key, value)| Some((key.into(), value?))).collect()
    }

    /// What scripts see before a header has been read.
    pub(super) fn unread() -> Header {
        Header { file_name: Some(Vec::new()), comment: Some(Vec::new()), ..Header::default() }
    }

    pub(super) fn to_bytes(&self, level: i32) -> Vec<u8> {
        let flag = |is_set: bool, bit| if is_set { bit } else { 0 };
        let flags = flag(self.is_text, IS_TEXT)
            | flag(self.has_checksum, HAS_CHECKSUM)
            | flag(self.file_name.is_some(), HAS_FILE_NAME)
            | flag(self.comment.is_some(), HAS_COMMENT);
        let effort = flag(level == 9, 2) | flag(matches!(level, 0 | 1), 4);
        let mut bytes = [&MAGIC[..], &[DEFLATED, flags], &self.time.to_le_bytes(), &[effort, self.system]].concat();
        for text in [&self.file_name, &self.comment].into_iter().flatten() {
            bytes.extend(text.iter().chain(&[0]));
        }
        if self.has_checksum {
            bytes.extend((crc32(0, &bytes) as u16).to_le_bytes());
        }
        bytes
    }

    /// Reads the header that begins `bytes`, if all of it is there. The decompressor checks it.
    pub(super) fn parse(bytes: &[u8]) -> Option<Header> {
        let (&[_, _, _, flags, time @ .., _, system], mut rest) = bytes.split_first_chunk::<10>()?;
        if flags & HAS_EXTRA != 0 {
            let (length, extra) = rest.split_first_chunk()?;
            rest = extra.get(u16::from_le_bytes(*length).into()..)?;
        }
        let mut texts = [None, None];
        for (text, _) in texts.iter_mut().zip([HAS_FILE_NAME, HAS_COMMENT]).filter(|(_, bit)| flags & bit != 0) {
            let end = search::memchr(0, rest)?;
            (*text, rest) = (Some(rest[..end].to_vec()), &rest[end + 1..]);
        }
        let ([file_name, comment], time) = (texts, u32::from_le_bytes(time));
        Some(Header {
            file_name,
            comment,
            time,
            system,
            is_text: flags & IS_TEXT != 0,
            has_checksum: flags & HAS_CHECKSUM != 0,
        })
    }
}
