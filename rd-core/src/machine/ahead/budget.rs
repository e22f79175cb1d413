//! The bound on reading ahead, which keeps the time of any parse linear in its input.

/// A parse starts with the steps of so many tokens. Any stretch can then cost a little more than its
/// length allows, and the default limit is used up in a few hundredths of a second.
const SPARE_TOKENS: usize = 1000;

/// Reading ahead has used up its steps.
#[derive(Clone, Copy, Debug)]
pub struct TooComplex;

/// The steps that are left. Each token adds to them when it is first reached.
#[derive(Clone)]
pub(super) struct Budget {
    pub steps_per_token: usize,
    steps: usize,
    /// The tokens before this one have added their steps.
    paid: usize,
    /// Where the parser stands.
    place: usize,
}

impl Budget {
    pub fn new(steps_per_token: usize) -> Self {
        let steps = steps_per_token.saturating_mul(SPARE_TOKENS);
        Self { steps_per_token, steps, paid: 0, place: 0 }
    }

    /// What easy input has left over is not saved up, so a hard stretch at the end of a long file
    /// fails as soon as one at its start. After an error the parser goes back, and starts afresh.
    pub fn pass_to(&mut self, place: usize) {
        if place < self.place {
            *self = Self { paid: place, ..Self::new(self.steps_per_token) };
        }
        self.earn(place);
        let most = self.steps_per_token.saturating_mul(SPARE_TOKENS + (self.paid - place));
        (self.steps, self.place) = (self.steps.min(most), place);
    }

    /// Pays for steps of a search that has come to the token `reached`.
    #[inline]
    pub fn spend(&mut self, steps: usize, reached: usize) -> Result<(), TooComplex> {
        if self.steps < steps {
            self.earn(reached);
        }
        self.steps = self.steps.checked_sub(steps).ok_or(TooComplex)?;
        Ok(())
    }

    fn earn(&mut self, reached: usize) {
        let tokens = reached.saturating_sub(self.paid);
        self.steps = self.steps.saturating_add(self.steps_per_token.saturating_mul(tokens));
        self.paid += tokens;
    }
}
