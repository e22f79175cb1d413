//! The engine that reads ahead, as the machine knows it. Only a [`Program`] with a guard or fork can
//! make one, so no other has it linked.

use alloc::boxed::Box;

use super::ahead::{Arrival, Verdict};
use super::{Address, Engine, Place, Program, Scene, Tokens, TooComplex};

type Found<T> = Result<T, TooComplex>;

/// The methods of [`Engine`] with these names.
pub(crate) trait ReadAhead {
    /// As [`Tokens::predict`], which only a program with forks needs.
    fn predict(
        &self,
        program: &Program<'_>,
        tokens: &mut Tokens<'_>,
        start: (u32, usize),
        reread: &mut usize,
    ) -> Option<(usize, usize)> {
        tokens.predict(program, start, reread)
    }
    fn forget(&mut self);
    fn choose(
        &mut self,
        scene: &mut Scene<'_, '_, '_>,
        at: Address,
        place: Place,
    ) -> Found<Verdict>;
    fn has_one_survivor(&self) -> bool;
    fn probe(
        &mut self,
        scene: &mut Scene<'_, '_, '_>,
        at: Address,
        place: Place,
    ) -> Found<Option<Arrival>>;
    fn pause_probe(
        &mut self,
        scene: &mut Scene<'_, '_, '_>,
        at: Address,
        place: Place,
    ) -> Found<()>;
    /// It works on a copy, so it can be called again.
    fn resume_probe(&self, scene: &mut Scene<'_, '_, '_>) -> Found<Option<Arrival>>;
}

impl ReadAhead for Engine {
    fn forget(&mut self) {
        Self::forget(self);
    }

    fn choose(
        &mut self,
        scene: &mut Scene<'_, '_, '_>,
        at: Address,
        place: Place,
    ) -> Found<Verdict> {
        Self::choose(self, scene, at, place)
    }

    fn has_one_survivor(&self) -> bool {
        Self::has_one_survivor(self)
    }

    fn probe(
        &mut self,
        scene: &mut Scene<'_, '_, '_>,
        at: Address,
        place: Place,
    ) -> Found<Option<Arrival>> {
        Self::probe(self, scene, at, place)
    }

    fn pause_probe(
        &mut self,
        scene: &mut Scene<'_, '_, '_>,
        at: Address,
        place: Place,
    ) -> Found<()> {
        Self::pause_probe(self, scene, at, place)
    }

    fn resume_probe(&self, scene: &mut Scene<'_, '_, '_>) -> Found<Option<Arrival>> {
        Self::resume_probe(&mut self.clone(), scene)
    }
}

/// An engine that may take so many steps for each token.
pub(super) fn new_engine(steps_per_token: usize) -> Box<dyn ReadAhead> {
    Box::new(Engine::new(steps_per_token))
}

/// An engine, if the program reads ahead.
pub(crate) struct MaybeEngine(pub Option<Box<dyn ReadAhead>>);

impl MaybeEngine {
    pub fn new(program: &Program<'_>, steps_per_token: usize) -> Self {
        Self(program.new_engine.map(|new| new(steps_per_token)))
    }

    /// Forgets what it has found, as a change to the tokens requires.
    #[inline]
    pub fn forget(&mut self) {
        self.0.iter_mut().for_each(|engine| engine.forget());
    }
}
