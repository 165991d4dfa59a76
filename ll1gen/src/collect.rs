//! Collecting into a vector, with less for users to compile.

pub trait CollectVec: Iterator + Sized {
    /// The standard `collect` brings about ten functions of its own for each chain of adapters. This brings only `next`.
    fn collect_vec(self) -> Vec<Self::Item> {
        let mut items = Vec::new();
        for item in self {
            items.push(item);
        }
        items
    }
}

impl<I: Iterator> CollectVec for I {}
