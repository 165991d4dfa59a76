//! A stable sort that is compiled once.
//!
//! Each use of the standard sorts is compiled anew, some thirty functions at a time, in every user's build. These are
//! a little slower, and are for wherever sorting is no large part of the work.

use alloc::vec::Vec;
use core::cmp::Ordering;

/// Does what [`slice::sort`] does.
pub fn ascending<T: Ord>(items: &mut [T]) {
    let order = sorted_indices(items.len(), &|left, right| items[left].cmp(&items[right]));
    rearrange(order, &mut |left, right| items.swap(left, right));
}

/// Does what [`slice::sort_by_key`] does.
pub fn by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    let order = sorted_indices(items.len(), &|left, right| key(&items[left]).cmp(&key(&items[right])));
    rearrange(order, &mut |left, right| items.swap(left, right));
}

/// Is empty if nothing has to move.
fn sorted_indices(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    if (1..count).all(|index| compare(index - 1, index).is_le()) {
        return Vec::new();
    }
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by(|&left, &right| compare(left, right));
    order
}

/// Brings the item at `order[index]` to each `index`, one cycle after another.
fn rearrange(mut order: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..order.len() {
        let mut at = start;
        while order[at] != start {
            let source = core::mem::replace(&mut order[at], at);
            swap(at, source);
            at = source;
        }
        order[at] = at;
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    #[test]
    fn every_short_list_sorts_as_in_the_standard_library() {
        for length in 0..=5 {
            for digits in 0..5u32.pow(length) {
                let items: Vec<(u32, u32)> = (0..length).map(|at| (digits / 5u32.pow(at) % 5, length - at)).collect();
                let (mut ours, mut standard) = (items.clone(), items);
                super::by_key(&mut ours, |item| item.0);
                standard.sort_by_key(|item| item.0);
                assert_eq!(ours, standard);
                super::ascending(&mut ours);
                standard.sort();
                assert_eq!(ours, standard);
            }
        }
    }
}
