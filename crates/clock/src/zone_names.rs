//! The abbreviations of time zones that `clock scan` recognises in its input.

/// An abbreviation's meaning.
#[derive(Clone, Copy)]
pub struct Abbreviation {
    /// Minutes east of Greenwich, including any hour of summer time.
    pub minutes: i32,
    pub is_summer: bool,
}

/// Looks up a lower-case name.
pub fn find(name: &[u8]) -> Option<Abbreviation> {
    let standard = |minutes| Some(Abbreviation { minutes, is_summer: false });
    let summer = |minutes| Some(Abbreviation { minutes, is_summer: true });
    match name {
        b"idlw" => standard(-720),
        b"nt" => standard(-660),
        b"hst" | b"cat" | b"ahst" => standard(-600),
        b"hdt" => summer(-540),
        b"yst" => standard(-540),
        b"ydt" => summer(-480),
        b"pst" => standard(-480),
        b"pdt" => summer(-420),
        b"mst" => standard(-420),
        b"mdt" => summer(-360),
        b"cst" => standard(-360),
        b"cdt" => summer(-300),
        b"est" => standard(-300),
        b"edt" => summer(-240),
        b"ast" => standard(-240),
        b"adt" => summer(-180),
        b"nft" | b"nst" => standard(-210),
        b"ndt" => summer(-150),
        b"at" => standard(-120),
        b"wat" => standard(-60),
        b"gmt" | b"ut" | b"utc" | b"uct" | b"wet" | b"z" => standard(0),
        b"bst" => summer(60),
        b"cet" | b"met" | b"mewt" | b"swt" | b"fwt" => standard(60),
        b"cest" | b"mest" | b"sst" | b"fst" => summer(120),
        b"eet" => standard(120),
        b"eest" => summer(180),
        b"bt" => standard(180),
        b"it" => standard(210),
        b"zp4" => standard(240),
        b"zp5" => standard(300),
        b"ist" => standard(330),
        b"zp6" => standard(360),
        b"wast" => standard(420),
        b"wadt" => summer(480),
        b"jt" => standard(450),
        b"cct" => standard(480),
        b"jst" | b"kst" => standard(540),
        b"jdt" | b"kdt" => summer(600),
        b"cast" => standard(570),
        b"cadt" => summer(630),
        b"east" | b"gst" => standard(600),
        b"eadt" => summer(630),
        b"nzt" | b"nzst" | b"idle" => standard(720),
        b"nzdt" => summer(780),
        // The military zones, which have no J.
        &[letter @ b'a'..=b'i'] => standard(60 * i32::from(letter - b'a' + 1)),
        &[letter @ b'k'..=b'm'] => standard(60 * i32::from(letter - b'a')),
        &[letter @ b'n'..=b'y'] => standard(-60 * i32::from(letter - b'm')),
        _ => None,
    }
}

/// Free-form input knows slightly different names, and drops the half hours.
pub fn find_free_form(name: &[u8]) -> Option<Abbreviation> {
    let found = find(name)?;
    let summer_hour = if found.is_summer { 60 } else { 0 };
    let minutes = match name {
        b"eest" => return None,
        b"eadt" => 660,
        _ => (found.minutes - summer_hour) / 60 * 60 + summer_hour,
    };
    Some(Abbreviation { minutes, ..found })
}
