//! `lsort`.
//!
//! Each element gets a 64-bit rank, and the sort moves only ranks and positions, so it never follows a pointer. A
//! number's rank is exact. Text is ranked by its first seven bytes, and each run of equal ranks again by the next seven.

use std::cmp::Ordering;

use pinion_interp::command::CommandSite;
use pinion_interp::{Exception, Interp, TclResult};
use pinion_value::{Digits, List, Value, interrupt};

use super::order::{Collation, Path, missing_argument, parse_path, select};

#[derive(Clone, Copy, Default)]
enum Mode<'a> {
    #[default]
    Ascii,
    Dictionary,
    Integer,
    Real,
    Command(&'a Value),
}

#[derive(Default)]
struct Options<'a> {
    mode: Mode<'a>,
    path: Path,
    stride: usize,
    decreasing: bool,
    indices: bool,
    nocase: bool,
    unique: bool,
}

const OPTIONS: &[&str] = &[
    "-ascii",
    "-command",
    "-decreasing",
    "-dictionary",
    "-increasing",
    "-index",
    "-indices",
    "-integer",
    "-nocase",
    "-real",
    "-stride",
    "-unique",
];

#[cold]
fn refusal(message: &str, code: &str) -> Exception {
    Exception::error(message).with_code(["TCL", "OPERATION", "LSORT", code])
}

impl<'a> Options<'a> {
    fn parse(words: &'a [Value]) -> TclResult<Self> {
        let mut options = Self { stride: 1, ..Self::default() };
        let mut words = words.iter();
        while let Some(word) = words.next() {
            match OPTIONS[word.as_choice(OPTIONS, "option")?] {
                "-ascii" => options.mode = Mode::Ascii,
                "-command" => {
                    let prefix = words.next().ok_or_else(|| missing_argument("-command", "comparison command"))?;
                    options.mode = Mode::Command(prefix);
                }
                "-decreasing" => options.decreasing = true,
                "-dictionary" => options.mode = Mode::Dictionary,
                "-increasing" => options.decreasing = false,
                "-index" => options.path = parse_path(words.next())?,
                "-indices" => options.indices = true,
                "-integer" => options.mode = Mode::Integer,
                "-nocase" => options.nocase = true,
                "-real" => options.mode = Mode::Real,
                "-stride" => {
                    let stride = words.next().ok_or_else(|| missing_argument("-stride", "stride length"))?.as_i32()?;
                    if stride < 2 {
                        return Err(refusal("stride length must be at least 2", "BADSTRIDE"));
                    }
                    options.stride = stride as usize;
                }
                _ => options.unique = true,
            }
        }
        Ok(options)
    }

    /// The key of each element, or of each group of `stride` elements.
    fn keys(&self, interp: &Interp, items: &List) -> TclResult<List> {
        if self.stride == 1 && self.path.is_empty() || items.is_empty() {
            return Ok(items.clone());
        }
        if !items.len().is_multiple_of(self.stride) {
            return Err(refusal("list size must be a multiple of the stride length", "BADSTRIDE"));
        }
        let (offset, path) = match &self.path[..] {
            [first, rest @ ..] if self.stride > 1 => {
                let message = "when used with \"-stride\", the leading \"-index\" value must be within the group";
                (first.within(self.stride).ok_or_else(|| refusal(message, "BADINDEX"))?, rest)
            }
            path => (0, path),
        };
        let mut keys = List::with_capacity(items.len() / self.stride);
        for element in items[offset..].iter().step_by(self.stride) {
            keys.push(select(element, path).map_err(|error| self.first_error(&keys, error))?);
            interp.poll_within()?;
        }
        Ok(keys)
    }

    /// An earlier key that is not a number is reported in place of `error`.
    #[cold]
    fn first_error(&self, earlier: &[Value], error: Exception) -> Exception {
        let refused = earlier.iter().find_map(|key| match self.mode {
            Mode::Integer => key.as_int().err(),
            Mode::Real => key.as_double().err(),
            _ => None,
        });
        refused.map_or(error, Exception::from)
    }
}

pub(super) fn lsort(interp: &Interp, words: &[Value]) -> TclResult {
    let options = Options::parse(&words[1..words.len() - 1])?;
    let items = words[words.len() - 1].as_list()?;
    let keys = options.keys(interp, &items)?;
    let sort = Sort { interp, keys: &keys, decreasing: options.decreasing, unique: options.unique };
    let mut entries = Vec::new();
    entries.try_reserve_exact(keys.len()).map_err(|_| {
        // The spelling is tclsh's.
        let message = format!("no enough memory to proccess sort of {} items", keys.len());
        Exception::error(message).with_code(["TCL", "MEMORY"])
    })?;
    while entries.len() < keys.len() {
        let stretch = entries.len()..keys.len().min(entries.len() + interrupt::STRETCH);
        entries.extend(stretch.map(|position| Entry { rank: 0, position }));
        interp.poll_within()?;
    }
    match options.mode {
        Mode::Ascii if options.nocase => sort.by_text(&mut entries, Collation::NoCase),
        Mode::Ascii => sort.by_text(&mut entries, Collation::Bytes),
        Mode::Dictionary => sort.by_text(&mut entries, Collation::Dictionary),
        Mode::Integer => sort.by_number(&mut entries, |key| Ok(rank_of_int(key.as_int()?))),
        Mode::Real => sort.by_number(&mut entries, |key| Ok(rank_of_double(key.as_double()?))),
        Mode::Command(prefix) => sort.by_command(&mut entries, prefix),
    }?;
    let mut sorted = List::with_capacity(entries.len() * options.stride);
    for Entry { position, .. } in entries {
        for at in position * options.stride..(position + 1) * options.stride {
            sorted.push(if options.indices { at.into() } else { items[at].clone() });
        }
        interp.poll_within()?;
    }
    Ok(sorted.into())
}

fn rank_of_int(int: i64) -> u64 {
    int as u64 ^ 1 << 63
}

fn rank_of_double(double: f64) -> u64 {
    // The addition makes the two zeros one.
    let bits = (double + 0.0).to_bits();
    if bits >> 63 == 0 { bits | 1 << 63 } else { !bits }
}

/// How many bytes of text one rank holds. Its last byte is the length of the text, or one more than this.
const RANKED_BYTES: usize = 7;
/// After this many rounds of ranking, or for this few entries, text is compared directly.
const MAX_ROUNDS: usize = 12;
const FEW_ENTRIES: usize = 4;

#[inline]
fn rank_of_text(text: &[u8]) -> u64 {
    match text.first_chunk() {
        Some(bytes) => u64::from_be_bytes(*bytes) & !0xff | (RANKED_BYTES as u64 + 1),
        None => (text.iter().zip((1..8).rev()))
            .fold(text.len() as u64, |rank, (&byte, place)| rank | u64::from(byte) << (8 * place)),
    }
}

/// The position breaks ties, which makes any sort stable.
#[derive(Clone, Copy)]
struct Entry {
    rank: u64,
    position: usize,
}

impl Entry {
    #[inline(always)]
    fn order(&self) -> u128 {
        u128::from(self.rank) << 64 | self.position as u128
    }
}

struct Sort<'a> {
    interp: &'a Interp,
    keys: &'a [Value],
    decreasing: bool,
    /// Keep only the last of equal elements.
    unique: bool,
}

impl Sort<'_> {
    #[inline]
    fn directed(&self, rank: u64) -> u64 {
        if self.decreasing { !rank } else { rank }
    }

    #[inline]
    fn by_rank(&self, entries: &mut [Entry], mut rank: impl FnMut(&Value) -> TclResult<u64>) -> TclResult<()> {
        for entry in entries.iter_mut() {
            entry.rank = self.directed(rank(&self.keys[entry.position])?);
            self.interp.poll_within()?;
        }
        self.sort_ranked(entries)
    }

    /// Halves a huge list until the parts are quick to sort, so that a time limit can stop it.
    fn sort_ranked(&self, entries: &mut [Entry]) -> TclResult<()> {
        const UNINTERRUPTED: usize = 1 << 21;
        self.interp.poll_within()?;
        if entries.len() <= UNINTERRUPTED {
            entries.sort_unstable_by_key(Entry::order);
        } else if !entries.is_sorted_by_key(Entry::order) {
            let (lesser, _, greater) = entries.select_nth_unstable_by_key(entries.len() / 2, Entry::order);
            self.sort_ranked(lesser)?;
            self.sort_ranked(greater)?;
        }
        Ok(())
    }

    fn drop_duplicates(&self, entries: &mut Vec<Entry>, are_equal: impl Fn(&Entry, &Entry) -> bool) {
        if self.unique {
            entries.dedup_by(|later, kept| are_equal(kept, later).then(|| *kept = *later).is_some());
        }
    }

    fn by_number(&self, entries: &mut Vec<Entry>, rank: impl Fn(&Value) -> TclResult<u64>) -> TclResult<()> {
        self.by_rank(entries, rank)?;
        self.drop_duplicates(entries, |left, right| left.rank == right.rank);
        Ok(())
    }

    fn by_text(&self, entries: &mut Vec<Entry>, collation: Collation) -> TclResult<()> {
        self.refine(entries, collation, 0, &mut Vec::new())?;
        self.drop_duplicates(entries, |left, right| {
            left.rank == right.rank
                && !interrupt::is_stopped()
                && collation.compare(&self.keys[left.position], &self.keys[right.position]).is_eq()
        });
        Ok(())
    }

    /// Sorts entries whose keys have tied in all earlier rounds. Equal keys are left with equal ranks.
    fn refine(&self, entries: &mut [Entry], collation: Collation, round: usize, form: &mut Vec<u8>) -> TclResult<()> {
        let skipped = round * RANKED_BYTES;
        self.by_rank(entries, |key| {
            let limit = skipped + RANKED_BYTES + 1;
            Ok(rank_of_text(&collation.sortable(key.text(&mut Digits::new()), limit, form)[skipped..]))
        })?;
        for ties in entries.chunk_by_mut(|left, right| left.rank == right.rank).filter(|ties| ties.len() > 1) {
            let goes_on = usize::from(self.directed(ties[0].rank) as u8) > RANKED_BYTES;
            if goes_on && round < MAX_ROUNDS && ties.len() > FEW_ENTRIES {
                self.refine(ties, collation, round + 1, form)?;
            } else if goes_on || collation == Collation::Dictionary && !self.are_identical(ties) {
                let mut compare = |left: &Value, right: &Value| Ok(collation.compare(left, right));
                self.merge_sort(ties, false, &mut Vec::new(), &mut compare)?;
            }
        }
        Ok(())
    }

    fn are_identical(&self, entries: &[Entry]) -> bool {
        let first = &self.keys[entries[0].position];
        entries.iter().all(|entry| self.keys[entry.position] == *first && !interrupt::is_stopped())
    }

    fn by_command(&self, entries: &mut Vec<Entry>, prefix: &Value) -> TclResult<()> {
        let mut words = prefix.as_list()?.to_vec();
        let site = words.first().map(CommandSite::new);
        let first_argument = words.len();
        words.extend([Value::empty(), Value::empty()]);
        let interp = self.interp;
        let mut compare = |left: &Value, right: &Value| {
            (words[first_argument], words[first_argument + 1]) = (left.clone(), right.clone());
            let command = site.as_ref().and_then(|site| site.resolve(interp, interp.namespace(), &words[0]));
            let outcome = interp.without_yield(|| {
                command.map_or_else(|| interp.invoke(&words), |command| interp.call(command, &words))
            });
            let result = outcome.map_err(|mut exception| {
                if exception.is_error() {
                    let text = Value::from(&words[..]);
                    interp.log_command(&mut exception, &text, 0, (0..text.bytes().len()).into());
                }
                exception.add_info("\n    (-compare command)")
            })?;
            let not_integer = |_| refusal("-compare command returned non-integer result", "COMPARISONFAILED");
            Ok(result.as_i32().map_err(not_integer)?.cmp(&0))
        };
        let kept = self.merge_sort(entries, self.unique, &mut Vec::new(), &mut compare)?;
        entries.truncate(kept);
        Ok(())
    }

    /// Makes the same comparisons as tclsh in the same order, so that even an inconsistent command gives the same
    /// result. Returns how many entries are left, at the front.
    fn merge_sort(
        &self,
        entries: &mut [Entry],
        unique: bool,
        spare: &mut Vec<Entry>,
        compare: &mut impl FnMut(&Value, &Value) -> TclResult<Ordering>,
    ) -> TclResult<usize> {
        if entries.len() < 2 {
            return Ok(entries.len());
        }
        let middle = entries.len().next_power_of_two() / 2;
        let left_end = self.merge_sort(&mut entries[..middle], unique, spare, compare)?;
        let right_end = middle + self.merge_sort(&mut entries[middle..], unique, spare, compare)?;
        spare.clear();
        spare.extend_from_slice(&entries[..left_end]);
        let (mut left, mut right, mut merged) = (0, middle, 0);
        while left < left_end && right < right_end {
            self.interp.poll_within()?;
            let order = compare(&self.keys[spare[left].position], &self.keys[entries[right].position])?;
            let order = if self.decreasing { order.reverse() } else { order };
            let takes_right = order.is_gt() || unique && order.is_eq();
            entries[merged] = if takes_right { entries[right] } else { spare[left] };
            left += usize::from(order.is_le());
            right += usize::from(takes_right);
            merged += 1;
        }
        entries[merged..][..left_end - left].copy_from_slice(&spare[left..]);
        entries.copy_within(right..right_end, merged);
        Ok(merged + (left_end - left) + (right_end - right))
    }
}
