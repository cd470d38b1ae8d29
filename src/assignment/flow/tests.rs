//! One search at a time, in each way that it can end.

use super::*;

const NO_LIMIT: i64 = 1 << 40;

/// A network with its candidates, and with these ceilings on the sources.
struct Scene {
    network: Network,
    lists: [Lists; 2],
}

impl Scene {
    /// `pairs` are a source, a sink and a cost.
    fn new(capacities: [&[Mass]; 2], ceiling: i64, pairs: &[(u32, u32, i64)]) -> Self {
        let mut network = Network::new(capacities);
        network.nodes[SOURCES].iter_mut().for_each(|it| it.ceiling = ceiling);
        let [mut of_sources, mut of_sinks] = capacities.map(|it| Lists::new(it.len()));
        of_sources.edit_all(|source, list| {
            let own = pairs.iter().filter(|it| it.0 as usize == source);
            list.extend(own.map(|&(_, head, cost)| Arc { head, cost }));
        });
        of_sinks.transpose_from(&of_sources);
        Self { network, lists: [of_sources, of_sinks] }
    }

    fn search(&mut self, root: u32) -> Ending {
        self.search_within((SOURCES, root), NO_LIMIT, usize::MAX, Mass::MAX)
    }

    fn search_within(
        &mut self,
        root: (usize, u32),
        trusted: i64,
        budget: usize,
        most_added: Mass,
    ) -> Ending {
        let lists = &self.lists[root.0];
        let limits = Limits { lists, trusted: &vec![trusted; lists.len()], budget, most_added };
        let ending = Search::default().run(&mut self.network, root, limits);
        assert!(self.network.is_consistent(&self.lists[SOURCES]));
        ending
    }

    /// Each as a source, a sink and an amount.
    fn flows(&self) -> Vec<(u32, u32, Mass)> {
        let mut flows = self.network.flows();
        flows.sort_unstable();
        flows.iter().map(|it| (it.ends[SOURCES], it.ends[SINKS], it.amount)).collect()
    }
}

/// Both sources prefer sink 0, which source 0 has taken, and source 1 needs it more.
fn rivals(ceiling: i64) -> Scene {
    let mut scene =
        Scene::new([&[1, 1], &[1, 1]], ceiling, &[(0, 0, 1), (0, 1, 4), (1, 0, 2), (1, 1, 8)]);
    assert_eq!(scene.search(0), Ending::Augment(0));
    scene
}

#[test]
fn a_path_moves_an_earlier_flow_and_the_duals_add_up_to_the_cost() {
    let mut scene = rivals(100);
    assert_eq!(scene.search(1), Ending::Augment(1));
    assert_eq!(scene.flows(), [(0, 1, 1), (1, 0, 1)]);
    assert_eq!(scene.network.duals, [[4, 5], [-3, 0]]);
}

#[test]
fn a_root_that_reaches_its_ceiling_first_goes_without() {
    let mut scene = rivals(3);
    assert_eq!(scene.search(1), Ending::Exchange(1));
    assert_eq!(scene.flows(), [(0, 0, 1)]);
    assert!(scene.network.active(SOURCES).is_empty());
}

#[test]
fn a_node_with_a_lower_ceiling_gives_its_place_to_the_root() {
    let mut scene = rivals(100);
    scene.network.nodes[SOURCES][0].ceiling = 2;
    assert_eq!(scene.search(1), Ending::Exchange(0));
    assert_eq!(scene.flows(), [(1, 0, 1)]);
}

#[test]
fn a_place_that_a_lower_bound_asks_for_is_not_given_up() {
    let mut scene = rivals(3);
    scene.network.optional[SOURCES] = vec![1, 0];
    assert_eq!(scene.search(1), Ending::Exchange(0));
    assert_eq!(scene.flows(), [(1, 0, 1)]);
}

#[test]
fn a_search_that_is_cut_short_moves_no_flow_and_can_be_resumed() {
    for (trusted, budget, ending) in
        [(3, usize::MAX, Ending::Distrusted(1)), (NO_LIMIT, 1, Ending::OutOfBudget)]
    {
        let mut scene = rivals(100);
        assert_eq!(scene.search_within((SOURCES, 1), trusted, budget, Mass::MAX), ending);
        assert_eq!(scene.flows(), [(0, 0, 1)]);
        assert!((2..=3).contains(&scene.network.duals[SOURCES][1]));
        assert_eq!(scene.search(1), Ending::Augment(1));
        assert_eq!(scene.flows(), [(0, 1, 1), (1, 0, 1)]);
    }
}

#[test]
fn a_sink_finds_the_same_path_from_its_end() {
    let mut scene = rivals(100);
    scene.network.nodes[SINKS].iter_mut().for_each(|it| it.ceiling = 100);
    assert_eq!(
        scene.search_within((SINKS, 1), NO_LIMIT, usize::MAX, Mass::MAX),
        Ending::Augment(1)
    );
    assert_eq!(scene.flows(), [(0, 1, 1), (1, 0, 1)]);
}

#[test]
fn a_path_carries_what_its_narrowest_part_and_the_limit_allow() {
    let mut scene =
        Scene::new([&[3, 9], &[3, 9]], 100, &[(0, 0, 1), (0, 1, 4), (1, 0, 2), (1, 1, 8)]);
    scene.search(0);
    scene.search_within((SOURCES, 1), NO_LIMIT, usize::MAX, 1);
    assert_eq!(scene.flows(), [(0, 0, 2), (0, 1, 1), (1, 0, 1)]);
    scene.search(1);
    assert_eq!(scene.flows(), [(0, 1, 3), (1, 0, 3)]);
}

#[test]
fn a_once_only_pair_is_passed_over_and_gets_a_negative_reduced_cost() {
    let mut scene = Scene::new([&[2], &[2, 2]], 100, &[(0, 0, 1), (0, 1, 4)]);
    scene.network.is_once_only = true;
    assert_eq!([scene.search(0), scene.search(0)], [Ending::Augment(0), Ending::Augment(1)]);
    assert_eq!(scene.flows(), [(0, 0, 1), (0, 1, 1)]);
    assert_eq!(scene.network.surplus(), 3);
}

#[test]
fn lowering_a_dual_releases_the_flow_that_is_no_longer_tight() {
    let mut scene = rivals(100);
    scene.network.lower(SOURCES, 0, 0);
    assert_eq!((scene.flows(), scene.network.total), (vec![], 0));
    assert_eq!(scene.network.active(SOURCES), [0, 1]);
}

#[test]
fn paths_that_ignore_costs_reach_the_greatest_flow() {
    let (mut network, lists) =
        (Network::new([&[1; 4], &[1; 4]]), [vec![0, 1], vec![1, 2], vec![0], vec![0]]);
    while add_disjoint_paths(&mut network, &lists, false) {}
    let mut flows: Vec<[u32; 2]> = network.flows().iter().map(|it| it.ends).collect();
    flows.sort_unstable();
    assert_eq!(flows, [[0, 1], [1, 2], [2, 0]]);
}
