//! SplitMix64. It is written out so that no update of a library changes what a seed gives.

pub struct Random {
    state: u64,
}

impl Random {
    pub fn new(seed: u64) -> Self {
        Self { state: seed }
    }

    /// A number from 0 up to, but not including, `bound`.
    pub fn below(&mut self, bound: usize) -> usize {
        self.state = self.state.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mut bits = (self.state ^ self.state >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        bits = (bits ^ bits >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((u128::from(bits ^ bits >> 31) * bound as u128) >> 64) as usize
    }

    /// One of `choices`, each as likely as its weight says. `None` if no weight is above 0.
    pub fn choose<T: Copy>(&mut self, choices: &[T], weight: impl Fn(T) -> usize) -> Option<T> {
        let mut mark = self.below(choices.iter().map(|&choice| weight(choice)).sum());
        choices.iter().copied().find(|&choice| mark.checked_sub(weight(choice)).map(|rest| mark = rest).is_none())
    }
}
