//! Decides where each node's code goes, after Ramsey, "Beyond Relooper" (2022).
//!
//! A node with one way in stands in the arm that leads to it. One with several follows a labelled block in its nearest
//! dominator, and is reached by `break`. An edge backwards is a `continue`.

use super::graph::{Node, Target};

/// The dominator of the modes' start nodes.
const ROOT: usize = usize::MAX;

pub struct Shape {
    /// Each node's place in reverse postorder, in which only the edges that close a loop go backwards.
    places: Vec<usize>,
    pub is_loop: Vec<bool>,
    pub is_merge: Vec<bool>,
    /// The merge nodes with their nearest dominators, in order.
    merges: Vec<(usize, usize)>,
}

impl Shape {
    pub fn new(nodes: &[Node], mode_count: usize) -> Self {
        let (mut order, mut seen) = (Vec::new(), vec![false; nodes.len()]);
        for start in 0..mode_count {
            postorder(nodes, start, &mut seen, &mut order);
        }
        order.reverse();
        let mut places = vec![0; nodes.len()];
        for (place, &node) in order.iter().enumerate() {
            places[node] = place;
        }
        let (mut is_loop, mut is_merge) = (vec![false; nodes.len()], vec![false; nodes.len()]);
        let mut dominators: Vec<Option<usize>> = vec![None; nodes.len()];
        for &node in &order {
            for next in successors(&nodes[node]) {
                if places[next] <= places[node] {
                    is_loop[next] = true;
                    continue;
                }
                is_merge[next] = dominators[next].is_some();
                let (mut a, mut b) = (node, dominators[next].unwrap_or(node));
                while a != b && a != ROOT && b != ROOT {
                    let later = if places[a] > places[b] { &mut a } else { &mut b };
                    *later = dominators[*later].unwrap_or(ROOT);
                }
                dominators[next] = Some(a.max(b));
            }
        }
        let merges = order.iter().filter(|&&node| is_merge[node]).map(|&node| (node, dominators[node].unwrap_or(ROOT)));
        Self { merges: merges.collect(), places, is_loop, is_merge }
    }

    pub fn goes_backwards(&self, from: usize, to: usize) -> bool {
        self.places[to] <= self.places[from]
    }

    /// The merge nodes whose code follows that of `node`, or that of the choice of mode, in order.
    pub fn merges_after(&self, node: Option<usize>) -> Vec<usize> {
        self.merges.iter().filter(|merge| merge.1 == node.unwrap_or(ROOT)).map(|merge| merge.0).collect()
    }
}

fn successors(node: &Node) -> impl Iterator<Item = usize> {
    node.arms.iter().filter_map(|arm| if let Target::Node(next) = arm.1 { Some(next) } else { None })
}

/// The graph's budget bounds this recursion.
fn postorder(nodes: &[Node], node: usize, seen: &mut [bool], order: &mut Vec<usize>) {
    if !std::mem::replace(&mut seen[node], true) {
        for next in successors(&nodes[node]) {
            postorder(nodes, next, seen, order);
        }
        order.push(node);
    }
}
