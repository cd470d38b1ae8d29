//! An order of the vertices in which every run of them is a compact region.

use super::Graph;

/// Halving stops at a size that fits the cache many times over.
const SMALL_REGION: usize = 512;

/// Halves the graph again and again, by a breadth-first search from one rim. O(m log n) time.
pub(crate) fn by_regions(graph: Graph<'_>) -> Vec<u32> {
    let len = graph.vertex_count();
    let mut order: Vec<u32> = (0..len as u32).collect();
    let is_far = |edge: &&super::Edge| (edge.high - edge.low) as usize > len / 16;
    if 4 * graph.edge_list().iter().filter(is_far).count() <= graph.edge_list().len() {
        return order;
    }
    // A vertex waits to be reached while it has the mark of the region in hand.
    let (mut marks, mut reached) = (vec![0_u32; len], Vec::new());
    // The whole is searched twice, since the first search only finds its rim.
    let (mut regions, mut mark) = (vec![(0..len, true), (0..len, false)], 0);
    while let Some((region, is_halved)) = regions.pop().filter(|_| len > SMALL_REGION) {
        let members = &mut order[region.clone()];
        mark += 1;
        members.iter().for_each(|&vertex| marks[vertex as usize] = mark);
        reached.clear();
        let mut next = 0;
        for &start in members.iter().rev() {
            reached.extend((std::mem::take(&mut marks[start as usize]) == mark).then_some(start));
            while let Some(&vertex) = reached.get(next) {
                next += 1;
                for arc in graph.arcs(vertex as usize) {
                    if marks[arc.to as usize] == mark {
                        marks[arc.to as usize] = 0;
                        reached.push(arc.to);
                    }
                }
            }
        }
        members.copy_from_slice(&reached);
        if is_halved && region.len() > 2 * SMALL_REGION {
            let middle = region.start + region.len() / 2;
            regions.extend([(region.start..middle, true), (middle..region.end, true)]);
        }
    }
    order
}
