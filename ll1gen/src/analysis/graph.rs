//! Strongly connected components, by Tarjan's algorithm on a stack of its own.

/// The components of the graph with an edge from each `n` to each of `edges[n]`. Each comes after all that it reaches.
pub fn components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    const UNSEEN: usize = 0;
    const DONE: usize = usize::MAX;
    // For a node on `open`: the least depth in `open`, from 1, that it is known to reach.
    let mut low = vec![UNSEEN; edges.len()];
    let (mut open, mut components) = (Vec::new(), Vec::new());
    for root in 0..edges.len() {
        if low[root] != UNSEEN {
            continue;
        }
        open.push(root);
        low[root] = open.len();
        let mut path = vec![(root, open.len(), 0)];
        while let Some((node, depth, next_edge)) = path.last_mut() {
            if let Some(&target) = edges[*node].get(*next_edge) {
                if low[target] == UNSEEN {
                    open.push(target);
                    low[target] = open.len();
                    path.push((target, open.len(), 0));
                } else {
                    low[*node] = low[*node].min(low[target]);
                    *next_edge += 1;
                }
                continue;
            }
            if low[*node] == *depth {
                let component = open.split_off(*depth - 1);
                for &member in &component {
                    low[member] = DONE;
                }
                components.push(component);
            }
            path.pop();
        }
    }
    components
}
