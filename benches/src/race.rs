//! Interleaved timing in one process. The clock is the thread's, so waiting for a core is not timed.

use std::hint::black_box;
use std::time::{Duration, Instant};

use cpu_time::ThreadTime;

const FEWEST_ROUNDS: usize = 5;

#[derive(Clone, Copy)]
pub enum Referee {
    /// Each race lasts this long.
    Timing(Duration),
    /// Only the first runner runs, this often.
    Profiling(usize),
}

/// A parser with its input. It times itself.
pub type Runner<'a> = Box<dyn Fn() -> Duration + 'a>;

/// Parses each text. Dropping the results is not timed.
pub fn each<'a, T>(texts: &'a [String], parse: impl Fn(&'a str) -> T + 'a) -> Runner<'a> {
    let time = move |text: &'a String| {
        finish_freeing();
        let start = ThreadTime::now();
        let _result = black_box(parse(black_box(text)));
        start.elapsed()
    };
    Box::new(move || texts.iter().map(&time).sum())
}

/// glibc puts off merging the small blocks that were freed until a large one is asked for. Without
/// this, a parse would be timed with that part of dropping the result before it.
fn finish_freeing() {
    black_box(Vec::<u8>::with_capacity(4096));
}

/// The same for texts that are too short to time singly. No parser is inlined into the loop.
pub fn all<'a, 'src, T>(texts: &'src [String], parse: &'a dyn Fn(&'src str) -> T) -> Runner<'a>
where
    'src: 'a,
{
    Box::new(move || {
        let (parse, start) = (black_box(parse), ThreadTime::now());
        texts.iter().for_each(|text| drop(black_box(parse(text))));
        start.elapsed()
    })
}

impl Referee {
    /// The best time of each runner, once `check` has passed. There is none when profiling.
    ///
    /// The runners take turns, so that a change in the machine's speed meets them all. Each runs
    /// twice a turn, so that it does not pay for what the one before left in the caches and heap.
    pub fn race<const N: usize>(
        self,
        check: impl FnOnce(),
        runners: [Runner<'_>; N],
    ) -> Option<[Duration; N]> {
        let length = match self {
            Self::Timing(length) => length,
            Self::Profiling(runs) => {
                for _ in 0..runs {
                    runners[0]();
                }
                return None;
            }
        };
        check();
        let (mut best, mut rounds, start) = ([Duration::MAX; N], 0, Instant::now());
        while rounds < FEWEST_ROUNDS || start.elapsed() < length {
            for (run, best) in runners.iter().zip(&mut best) {
                *best = run().min(run()).min(*best);
            }
            rounds += 1;
        }
        Some(best)
    }
}
