//! Finds the end of a run of bytes, a block at a time.
//!
//! Generated code passes constant ranges, so an optimised build keeps only their comparisons.

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
use sse2 as native;
#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
use words as native;

/// The byte at an offset.
#[inline(always)]
#[must_use]
pub fn byte(bytes: &[u8], at: usize) -> Option<u8> {
    if at < bytes.len() { Some(bytes[at]) } else { None }
}

/// Whether `text` stands at an offset.
#[cfg_attr(not(debug_assertions), inline(always))]
#[must_use]
pub fn follows(bytes: &[u8], at: usize, text: &[u8]) -> bool {
    at <= bytes.len() && bytes[at..].starts_with(text)
}

/// The first offset from `at` on whose byte is in none of the inclusive ranges, or the end.
#[cfg_attr(not(debug_assertions), inline(always))]
#[must_use]
pub fn run_while(bytes: &[u8], at: usize, ranges: &[(u8, u8)]) -> usize {
    run(bytes, at, ranges, false, native::first_stop)
}

/// As [`run_while`], for a run that is often short. The processor guesses its way through tests
/// of single bytes, where it would have to wait for the result of a block.
#[cfg_attr(not(debug_assertions), inline(always))]
#[must_use]
pub fn short_run_while(bytes: &[u8], at: usize, ranges: &[(u8, u8)]) -> usize {
    if at >= bytes.len() || !is_in(bytes[at], ranges) {
        at
    } else if at + 1 >= bytes.len() || !is_in(bytes[at + 1], ranges) {
        at + 1
    } else if at + 2 >= bytes.len() || !is_in(bytes[at + 2], ranges) {
        at + 2
    } else {
        run_while(bytes, at + 3, ranges)
    }
}

/// The first offset from `at` on whose byte is in one of the inclusive ranges, or the end.
#[cfg_attr(not(debug_assertions), inline(always))]
#[must_use]
pub fn run_until(bytes: &[u8], at: usize, ranges: &[(u8, u8)]) -> usize {
    run(bytes, at, ranges, true, native::first_stop)
}

/// A byte stops the run if its being in the ranges equals `stop`. Blocks are borrowed from the
/// slice, so nothing outside it is read.
#[inline(always)]
fn run<const BLOCK: usize>(
    bytes: &[u8],
    mut at: usize,
    ranges: &[(u8, u8)],
    stop: bool,
    first_stop: impl Fn(&[u8; BLOCK], &[(u8, u8)], bool) -> Option<usize>,
) -> usize {
    // A bound that no step changes makes for the shortest loop.
    let blocks_end = bytes.len().saturating_sub(BLOCK - 1);
    while at < blocks_end
        && let Some(block) = bytes[at..].first_chunk()
    {
        match first_stop(block, ranges, stop) {
            Some(distance) => return at + distance,
            None => at += BLOCK,
        }
    }
    while at < bytes.len() && is_in(bytes[at], ranges) != stop {
        at += 1;
    }
    at
}

#[inline(always)]
fn is_in(byte: u8, ranges: &[(u8, u8)]) -> bool {
    let mut found = false;
    for &(first, last) in ranges {
        found |= first <= byte && byte <= last;
    }
    found
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod sse2 {
    use core::arch::x86_64::{
        _mm_cmpeq_epi8, _mm_loadu_si128, _mm_min_epu8, _mm_movemask_epi8, _mm_or_si128,
        _mm_set1_epi8, _mm_setzero_si128, _mm_sub_epi8,
    };

    #[inline(always)]
    #[allow(unsafe_code)]
    pub fn first_stop(block: &[u8; 16], ranges: &[(u8, u8)], stop: bool) -> Option<usize> {
        // SAFETY: this module is compiled only where SSE2 is enabled. The one load reads the 16
        // bytes of `block`, and needs no alignment.
        let inside = unsafe {
            let bytes = _mm_loadu_si128(block.as_ptr().cast());
            let mut inside = _mm_setzero_si128();
            for &(first, last) in ranges {
                let above = _mm_sub_epi8(bytes, _mm_set1_epi8(first as i8));
                let capped = _mm_min_epu8(above, _mm_set1_epi8((last - first) as i8));
                inside = _mm_or_si128(inside, _mm_cmpeq_epi8(above, capped));
            }
            _mm_movemask_epi8(inside) as u32
        };
        let stops = if stop { inside } else { inside ^ 0xFFFF };
        if stops == 0 { None } else { Some(stops.trailing_zeros() as usize) }
    }
}

#[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
mod words {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    const TOPS: u64 = ONES << 7;

    #[inline(always)]
    pub fn first_stop(block: &[u8; 8], ranges: &[(u8, u8)], stop: bool) -> Option<usize> {
        let (word, mut inside) = (u64::from_le_bytes(*block), 0);
        for &(first, last) in ranges {
            inside |= at_least(word, first) & at_least(!word, !last);
        }
        let stops = if stop { inside } else { inside ^ TOPS };
        if stops == 0 { None } else { Some(stops.trailing_zeros() as usize / 8) }
    }

    /// The top bit of each byte that is `bound` or more. No borrow crosses a byte, as each
    /// has its top bit set and loses less than that.
    #[inline(always)]
    fn at_least(word: u64, bound: u8) -> u64 {
        let low_bits_suffice = (word | TOPS) - ONES * u64::from(bound & 0x7F);
        TOPS & if bound < 0x80 { low_bits_suffice | word } else { low_bits_suffice & word }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLASSES: [&[(u8, u8)]; 6] = [
        &[(b'0', b'9')],
        &[(b'\t', b'\n'), (b'\r', b'\r'), (b' ', b' ')],
        &[(0, 0x1F), (b'"', b'"'), (b'\\', b'\\')],
        &[(b'a', b'z'), (0x80, 0xFF)],
        &[(0x7F, 0x80)],
        &[(0, 0), (0xC2, 0xF4), (0xFF, 0xFF)],
    ];

    fn stops(byte: u8, ranges: &[(u8, u8)], stop: bool) -> bool {
        ranges.iter().any(|&(first, last)| (first..=last).contains(&byte)) == stop
    }

    fn check(bytes: &[u8], at: usize, ranges: &[(u8, u8)], stop: bool) {
        let plain = (at..bytes.len()).find(|&it| stops(bytes[it], ranges, stop));
        let plain = plain.unwrap_or(bytes.len());
        assert_eq!(run(bytes, at, ranges, stop, native::first_stop), plain, "{bytes:?} {ranges:?}");
        assert_eq!(run(bytes, at, ranges, stop, words::first_stop), plain, "{bytes:?} {ranges:?}");
        assert!(stop || short_run_while(bytes, at, ranges) == plain, "{bytes:?} {ranges:?}");
    }

    /// The bytes around the slice would go on with the run, so using one gives a wrong end.
    #[test]
    fn the_scans_agree_at_every_length_alignment_and_stop() {
        for (ranges, stop) in CLASSES[1..4].iter().flat_map(|&it| [(it, false), (it, true)]) {
            let find = |wanted| (0..=255).rfind(|&it| stops(it, ranges, stop) == wanted).unwrap();
            let (mut buffer, stopper) = ([find(false); 80], find(true));
            for (start, length) in (0..16).flat_map(|it| (0..50).map(move |length| (it, length))) {
                for end in start..=start + length {
                    let saved = core::mem::replace(&mut buffer[end], stopper);
                    check(&buffer[start..start + length], 0, ranges, stop);
                    buffer[end] = saved;
                }
                check(&buffer[..start + length], start, ranges, stop);
            }
        }
    }

    #[test]
    fn the_scans_agree_on_every_byte_in_every_lane() {
        for (ranges, stop) in CLASSES.iter().flat_map(|&it| [(it, false), (it, true)]) {
            let filler = (0..=255).find(|&it| !stops(it, ranges, stop)).unwrap();
            for (byte, lane) in (0..=255).flat_map(|it| (0..17).map(move |lane| (it, lane))) {
                let mut bytes = [filler; 17];
                bytes[lane] = byte;
                check(&bytes, 0, ranges, stop);
            }
        }
    }
}
